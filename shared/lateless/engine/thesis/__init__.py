"""The methods of Dubrovskaya's thesis. Each can be chosen by name with `algorithm`."""
