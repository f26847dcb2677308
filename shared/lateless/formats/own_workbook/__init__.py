"""A problem as a workbook that people can edit, and that is read back as it was written, without a guess."""
