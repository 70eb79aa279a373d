"""Plots. Each draws on the axes that it is given."""
