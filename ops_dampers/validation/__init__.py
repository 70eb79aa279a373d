"""``ops-dampers validate``: published values, our own references and the engines' agreement, computed afresh."""
