"""From an OpenSees model to a small linear one."""
