"""Ground motions: reading, choosing and combining them."""
