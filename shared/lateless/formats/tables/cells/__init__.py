"""What single cells mean: numbers, ids and links."""
