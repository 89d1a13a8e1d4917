"""Helpers for text encodings, units and safe file writing. Nothing here knows about LEDs."""
