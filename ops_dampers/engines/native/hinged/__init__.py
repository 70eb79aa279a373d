"""The native engine for frames that yield: an elastic frame, and hinges whose laws were learnt from OpenSees."""
