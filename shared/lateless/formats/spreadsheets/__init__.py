"""Workbooks that are not xlsx, as sheets of cells for the reader of tables."""
