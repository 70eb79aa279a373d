"""Processes that run OpenSees, here or on a cluster."""
