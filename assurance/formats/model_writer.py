"""The path that `formats.elicitation.model_writer` had up to release 1.2, kept for programs that import it."""

from assurance.formats.elicitation.model_writer import (
    lacking,
    model_text,
    model_to_pool,
    relative,
    unanswered,
    write_elicited_model,
)

__all__ = ["lacking", "model_text", "model_to_pool", "relative", "unanswered", "write_elicited_model"]
