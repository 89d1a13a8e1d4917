"""Reads what a capture is checked against: expectations, reference captures and chip files."""
