"""Data structures for compiled code. They know nothing of any method."""
