"""Choosing motions, and scaling them to a peak or to a spectrum."""
