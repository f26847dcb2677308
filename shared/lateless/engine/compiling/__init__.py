"""How kernels are marked, compiled and kept on disk."""
