"""Seeded frames that mix what real scripts do, and their true response in plain OpenSeesPy.

`frame.generate` makes a frame from a seed, by way of `features`, `structure`, `script` and `motion`. `reference`
analyses it without the package. `comparison` runs the package and sets the two side by side.
"""
