"""Makes captures with known colours, timing and faults."""
