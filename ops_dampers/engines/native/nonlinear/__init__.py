"""The native engine for nonlinear dampers and yielding springs."""
