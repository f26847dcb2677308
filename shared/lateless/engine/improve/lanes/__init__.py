"""Tasks without links or resources, with set-ups or a run time for each processor.

`sequences` holds and prices the processors' sequences, `insertion` finds the best place for a run of tasks,
and `annealing` moves such runs.
"""
