"""The path that `formats.elicitation.excalibur` had up to release 1.2, kept for programs that import it."""

from assurance.formats.elicitation.excalibur import read_excalibur

__all__ = ["read_excalibur"]
