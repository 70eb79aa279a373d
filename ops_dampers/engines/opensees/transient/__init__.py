"""Earthquake analyses in OpenSees, and the checks that each must pass."""
