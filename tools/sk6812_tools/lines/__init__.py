"""Chooses the data lines of a capture, and runs them through the core."""
