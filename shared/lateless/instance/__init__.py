"""A problem as integer arrays, without ids or units: what the engine and the checker work on."""
