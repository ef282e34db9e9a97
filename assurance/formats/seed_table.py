"""The path that `formats.elicitation.seed_table` had up to release 1.2, kept for programs that import it."""

from assurance.formats.elicitation.seed_table import read_seeds

__all__ = ["read_seeds"]
