"""Graphs with one task a node."""
