"""Methods that improve the best schedule so far."""
