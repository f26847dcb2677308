"""A schedule as a file for people."""
