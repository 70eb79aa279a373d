"""Engines turn damper sizes and a ground motion into response histories and their derivatives."""
