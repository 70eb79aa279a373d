"""Studies that are judged by a criterion of the linear frame, with no records."""
