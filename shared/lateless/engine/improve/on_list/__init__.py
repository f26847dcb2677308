"""Simulated annealing under every rule and objective, on one list of the tasks and their processors.

`moves` changes the list, `pricing` places again only the tasks that a change reaches, `walk` takes or
undoes it, `annealer` runs a cycle and `cycles` chooses its prices. A long list is swept in windows.
"""
