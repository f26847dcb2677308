"""Maximum lateness and makespan where tasks have processors of their own, set-ups or transfers.

`graph` holds the processors' orders with their longest paths, `moves` prices the changes along a critical
path, `tabu` walks from move to move, and `relinking` starts such walks between good schedules.
"""
