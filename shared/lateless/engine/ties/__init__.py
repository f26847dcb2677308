"""Tie-breaks: among the schedules of the best value, the search for a better one."""
