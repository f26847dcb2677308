"""Exact methods for total tardiness. docs/tardiness.md describes them."""
