"""The criteria of the linear frame, which need no records."""
