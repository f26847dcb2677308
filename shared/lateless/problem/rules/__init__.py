"""One module for each rule beyond the plain model. Each checks its fields and turns them into arrays.

Times are millionths here, until `encoding` divides them by their greatest common divisor.
"""
