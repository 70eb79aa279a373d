"""The native engine: compiled kernels on small matrices."""
