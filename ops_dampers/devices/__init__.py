"""The dampers that a study can ask for, and their force laws."""
