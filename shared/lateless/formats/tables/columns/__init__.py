"""Which field each column holds, by its header and its cells."""
