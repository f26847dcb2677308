"""A schedule as Microsoft Project XML. Fields stand in the order of Project's schema, as it demands."""
