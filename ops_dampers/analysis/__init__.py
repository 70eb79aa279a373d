"""Scenarios, limits, and the responses of a given design."""
