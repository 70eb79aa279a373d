"""Finding where an OpenSees model can yield, and measuring how."""
