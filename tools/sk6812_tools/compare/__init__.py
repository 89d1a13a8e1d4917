"""Compares frames with expected colours, with another capture, or with a second probe."""
