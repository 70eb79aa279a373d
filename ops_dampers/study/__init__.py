"""Load a study, pick an engine, run a method, verify, and return a result."""
