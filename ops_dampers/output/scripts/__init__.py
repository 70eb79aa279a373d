"""The programs that a result is written as."""
