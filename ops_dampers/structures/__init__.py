"""Frozen descriptions of buildings."""
