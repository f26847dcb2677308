"""Complete searches: given time, they find the optimum and prove it."""
