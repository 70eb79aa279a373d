"""The one pipeline of every design: pose, search, verify, describe."""
