"""What the elicitation forms share: a record, the case or model that it is about, and what may be on screen."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from assurance.assessment.caveats import illustrative_priors
from assurance.assessment.derivation import Derivation
from assurance.assessment.elicited_only import ElicitedOnly
from assurance.assessment.run import load_to_elicit
from assurance.case.case import Case
from assurance.display import plural
from assurance.elicitation.record import Event, now
from assurance.errors import InputError
from assurance.formats.elicitation.model_writer import model_to_pool
from assurance.formats.elicitation.record_file import RecordFile
from assurance.network.definition import Model
from assurance.studies.agenda import Agenda, agenda
from assurance.studies.progress import Progress

__all__ = ["Sitting"]


@dataclass
class Sitting:
    folder: Path
    file: RecordFile
    case: Case | None
    model: Model
    """The model without the values that were pooled into it from this record before."""
    template: Path | None
    """The model's file, unless it is the one that comes with the package."""
    go_to: Callable[[str], None]
    """Opens another tab: a `Place` of the workshop's steps."""
    agree_on: Callable[[str | None], None]
    """Opens the form for a consensus, at this question."""

    @classmethod
    def open(
        cls,
        folder: Path,
        file: RecordFile,
        case: str,
        go_to: Callable[[str], None],
        agree_on: Callable[[str | None], None],
    ) -> "Sitting":
        loaded = load_to_elicit(folder / case) if case else None
        loaded = loaded if loaded and loaded.stated.level else None
        template = loaded.model_path if loaded else None
        sitting = cls(folder, file, loaded, model_to_pool(template, file.path), template, go_to, agree_on)
        file.read().check(sitting.agenda().known)
        return sitting

    def reload(self) -> None:
        """After the case, its model or the record has changed."""
        if self.case:
            self.case = load_to_elicit(self.case.path)
            self.template = self.case.model_path
            self.model = model_to_pool(self.template, self.file.path)

    @property
    def shown(self) -> bool:
        """Whether the model's own values and the verdict may be on screen while experts answer."""
        return self.file.read().is_showing

    def progress(self) -> Progress:
        return Progress(self.file.read(), self.file.path, self.agenda(), self.case)

    @property
    def assessable(self) -> Case | None:
        """The case, unless its model still lacks parameters."""
        return self.case if self.case and self.case.development else None

    def agenda(self) -> Agenda:
        return agenda(self.model, self.file.read(), self.case)

    def log(self, **event: Any) -> None:
        self.file.add(log=[Event(time=now(), **event)])

    def reveal(self) -> None:
        """Note that the panel has seen the answers so far, which ends their round."""
        if (record := self.file.read()).revealed < record.last_round:
            self.log(kind="revealed", round=record.last_round)

    @property
    def in_use(self) -> str:
        """Which model the case names now."""
        if self.case and not self.case.development:
            return f"{self.case.path.name} uses the model {self.case.stated.model}, which lacks parameters."
        if not (self.case and self.case.development):
            return f"No case is chosen, so the questions are those of the shipped {self.model.name} model."
        model = self.case.development.network.model
        name = (
            f"the model {self.case.stated.model}"
            if self.case.stated.model
            else f"the shipped {model.name} model"
        )
        made_up = f"{len(model.illustrative)} of its {plural(len(model.origins), 'value')} are illustrative"
        derivation = Derivation(self.case)
        elicited_only = ElicitedOnly(derivation, illustrative_priors(derivation))
        if model.illustrative and not elicited_only.missing:
            made_up += ", and its figure rests on none of those"
        return f"{self.case.path.name} uses {name}: {made_up}."

    def path(self, typed: str) -> Path:
        if not (name := typed.strip().strip('"')):
            raise InputError.at("", "Type the name of a file first.")
        return self.folder / name
