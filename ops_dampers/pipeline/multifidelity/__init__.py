"""What is done when OpenSees does not bear out the native model's design."""
