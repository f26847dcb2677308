"""Planners' own files. Microsoft Project XML is read and written; MPXJ turns other kinds into it."""
