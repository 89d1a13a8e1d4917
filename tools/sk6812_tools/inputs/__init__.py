"""Reads the files that users write: expectations and chips."""
