"""Simulated annealing under every rule and objective, on one list of the tasks and their processors.

`moves` changes the list, `pricing` places again only the tasks that a change reaches, `walk` takes or
undoes it, and `cycles` sets what is to be gained. A long list is worked through window by window.
"""
