"""The path that `formats.elicitation.returned_answers` had up to release 1.2, kept for programs that import it."""

from assurance.formats.elicitation.returned_answers import (
    AddedFiles,
    add_questionnaires,
    parse_answer,
    parse_whole,
    read_questionnaire,
)

__all__ = ["AddedFiles", "add_questionnaires", "parse_answer", "parse_whole", "read_questionnaire"]
