"""What identifies a report as a controlled document. No figure depends on it."""

from typing import Annotated, Any

from pydantic import Discriminator, Tag, model_validator

from assurance.schema import Strict, Text

__all__ = ["DocumentControl", "Signatory"]


class _Blanks(Strict):
    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, content: Any) -> Any:
        """A key that waits for its value, such as `approved:`, is as good as absent."""
        if not isinstance(content, dict):
            return content
        return {
            key: value for key, value in content.items() if value is not None or key not in cls.model_fields
        }


class Signatory(_Blanks):
    name: Text = ""
    role: Text = ""
    date: Text = ""


NameOrSignatory = Annotated[
    Annotated[Text, Tag("<Word>")] | Annotated[Signatory, Tag("<Mapping>")],
    Discriminator(lambda value: "<Mapping>" if isinstance(value, dict | Signatory) else "<Word>"),
]


class DocumentControl(_Blanks):
    """Whatever is left out is blank in the report."""

    number: Text = ""
    revision: Text = ""
    applicant: Text = ""
    prepared: NameOrSignatory = ""
    checked: NameOrSignatory = ""
    approved: NameOrSignatory = ""

    @property
    def signatories(self) -> dict[str, Signatory]:
        given = {"prepared": self.prepared, "checked": self.checked, "approved": self.approved}
        return {step: Signatory(name=who) if isinstance(who, str) else who for step, who in given.items()}
