"""Tables with one task a row: CSV, workbooks and DataFrames."""
