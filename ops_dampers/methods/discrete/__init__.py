"""What the methods that buy a few sizes share."""
