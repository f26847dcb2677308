"""Annealing for total tardiness. `annealing` chooses among the three kinds of move."""
