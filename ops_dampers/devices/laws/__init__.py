"""The force laws of dampers. A device's force is its size times its law."""
