"""The building and its dampers as an engineer draws them: in elevation, in plan and in space."""
