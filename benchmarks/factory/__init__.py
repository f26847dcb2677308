"""Benchmarks on generated factories, with shifts, set-ups, a crane, lags and a time for each machine."""
