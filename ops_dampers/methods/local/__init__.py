"""Local searches on continuous sizes, and where to start them."""
