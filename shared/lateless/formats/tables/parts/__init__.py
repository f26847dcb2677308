"""The parts of the problem document, each from the columns that hold it."""
