"""A system: its items as terms of one bound, its remarks, and the result."""
