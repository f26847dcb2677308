"""Maximum lateness and makespan where resources hold the tasks up, and no choice of processor matters.

`gaps` puts each task of a list into the first gap that holds it, and `breeding` searches the lists.
"""
