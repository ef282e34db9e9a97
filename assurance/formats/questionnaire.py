"""The path that `formats.elicitation.questionnaire` had up to release 1.2, kept for programs that import it."""

from assurance.formats.elicitation.questionnaire import write_questionnaire

__all__ = ["write_questionnaire"]
