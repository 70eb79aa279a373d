"""The native engine for linear frames with linear dampers, in time and in frequency."""
