"""A study's structure and dampers, made ready for both engines."""
