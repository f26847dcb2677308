"""States "the objective is at most this limit" as variables and constraints."""
