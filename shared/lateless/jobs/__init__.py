"""Jobs in Redis. The keys and the changes of state are in lua/common/.

`store` is the gateway's side, `desk` the worker's, and `upkeep` what both do to repair crashes.
"""
