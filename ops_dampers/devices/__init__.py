"""Frozen descriptions of damper laws."""
