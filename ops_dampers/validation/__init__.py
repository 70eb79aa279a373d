"""``ops-dampers validate``: the papers' examples and the engines' agreement, computed afresh."""
