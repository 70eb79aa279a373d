"""From a damper's tests to its fractional model."""
