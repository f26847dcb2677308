"""Methods that raise the lower bound by relaxing the problem."""
