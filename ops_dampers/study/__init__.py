"""What the engineer writes: a study, and the rules on which keys go together."""
