"""Why a result cannot be better: a chain or an overload, in words and in data that can be verified."""
