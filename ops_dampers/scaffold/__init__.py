"""From a user's script to a first study."""
