"""The same instance or plan in another form: tightened, mirrored, cut or compacted."""
