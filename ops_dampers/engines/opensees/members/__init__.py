"""The forces in members and supports: which to read, and how OpenSees is asked for them."""
