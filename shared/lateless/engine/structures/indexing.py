"""Quicker look-ups for the hottest loops."""

import numpy as np

from lateless.engine.compiling.jit import inline


@inline
def unsigned(index: int) -> int:
    """As an index, it spares the test for counting from the end."""
    return np.uint64(index)  # type: ignore[return-value]
