"""`kovalyov-xu`: branch and bound for maximum lateness on the whole model (thesis, section 2.2).

A node is the problem with some tasks pinned and some pairs ordered (node.py). It gets the best of
three list schedules (strategies.py) and a lower bound (bounds.py). Unless that settles it, it
branches on the tasks that delayed its latest task (delays.py), depth first (tree.py). method.py
runs these steps in slices. docs/exact-methods.md says where this departs from the printed method.
"""

from lateless.engine.thesis.kovalyov_xu.method import kovalyov_xu

__all__ = ["kovalyov_xu"]
