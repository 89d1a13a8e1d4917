"""From findings to their causes, and from causes to cures."""
