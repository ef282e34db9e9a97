"""The path that `formats.elicitation.typed_answer` had up to release 1.2, kept for programs that import it."""

from assurance.formats.elicitation.typed_answer import (
    PHRASES,
    Instead,
    instead_of_number,
    parse_answer,
    parse_whole,
    percentage_objection,
)

__all__ = ["PHRASES", "Instead", "instead_of_number", "parse_answer", "parse_whole", "percentage_objection"]
