"""Judges decoded frames: timing, expectations, and two points of a chain."""
