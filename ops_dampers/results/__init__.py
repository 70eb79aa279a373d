"""The plain data that a run returns. All figures are in the study's units."""
