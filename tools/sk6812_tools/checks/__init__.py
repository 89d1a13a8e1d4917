"""`check` on one capture: what the core found, with the measurements that only the tools make."""
