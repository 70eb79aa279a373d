"""From a user's script to the commands that build its model at rest under gravity."""
