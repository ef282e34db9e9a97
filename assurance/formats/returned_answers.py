"""Reading experts' answers: one number as it is typed, and filled questionnaires into a record.

The name, date and round stand above the table, as the questionnaire has them, or in columns of their own,
so that one table can hold a whole panel.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ValidationError

from assurance.display import count, plural
from assurance.elicitation.coherence import oddities
from assurance.elicitation.question import FAULT_SIZE, Question
from assurance.elicitation.record import Judgement, Wording, now, same_person
from assurance.errors import InputError, Problems, did_you_mean
from assurance.formats.record_file import RecordFile
from assurance.formats.tables.cells import BROKEN, Merged, Stored, is_total, shown, tidy, words
from assurance.formats.tables.dates import parse_span
from assurance.formats.tables.header import Column
from assurance.formats.tables.numbers import AmbiguousNumber, cell_number
from assurance.formats.tables.reader import read_table
from assurance.formats.tables.table import Row, Table
from assurance.formats.tables.write import unguarded
from assurance.network.definition import Model

__all__ = ["Returned", "add_questionnaires", "parse_answer", "parse_whole", "read_questionnaire"]

_POINTS = ("low", "best", "high")
_COLUMNS = (
    Column("id", ("parameter", "question id"), required=True),
    Column("question"),
    Column("details"),
    Column("out of", ("of", "base"), careful=True),
    *(Column(name, (f"{name} estimate",), required=True, numeric=True) for name in _POINTS),
    Column("rationale", ("reason", "reasons", "why")),
    Column("expert", ("name",), careful=True),
    Column("round", careful=True),
    Column("date"),
)

_ONE_IN = re.compile(r"(.+?) ?(in|of|/) ?([\d][^a-df-z/]*)", re.IGNORECASE)
_MONTH = r"(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}( .*)?|\d+[-/. ]+{_MONTH}.*|{_MONTH}[-/. ]+\d+.*|\d+:\d\d(:\d\d)?",
    re.IGNORECASE,
)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_POWER = re.compile(r"(?:(?<=\d) ?[x×*·] ?|(?<![\d.,])(?P<bare>))10\^(?P<exponent>[+-]?\d+)")


@dataclass
class Returned:
    answers: list[Judgement] = field(default_factory=list)
    wordings: list[Wording] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def add_questionnaires(file: RecordFile, paths: Sequence[Path], model: Model) -> tuple[list[str], list[str]]:
    """Add every new answer in these files, or none if any has a problem. Gives an account, and warnings."""
    record, problems = file.read(), Problems()
    known, new, account = record.questions(model), Returned(), []
    recorded = {_slot(each): _content(each) for each in record.answers if not each.consensus}
    read: dict[tuple[str, int, str], Judgement] = {}
    for path in paths:
        with problems.gather():
            returned, before = read_questionnaire(path, known), len(new.answers)
            new.wordings += returned.wordings
            new.warnings += returned.warnings
            for answer in returned.answers:
                slot, content = _slot(answer), _content(answer)
                about = f"{answer.expert}'s answer to {answer.question} in round {answer.round}"
                if slot in read and _content(read[slot]) != content:
                    problems.add(
                        path, f"{about} differs in {read[slot].source}", "Read only one, or raise the round."
                    )
                elif slot not in read and recorded.get(slot) != content:
                    if slot in recorded:
                        new.warnings.append(f"{path.name}: {about} supersedes an earlier one.")
                    new.answers.append(answer)
                    new.warnings += [f"{path.name}: {about}: {text}" for text in _oddities(answer, known)]
                read[slot] = answer
            added, names = len(new.answers) - before, dict.fromkeys(each.expert for each in returned.answers)
            old = len(returned.answers) - added
            again = f", and {old} that the record holds already" if old else ""
            account.append(f"{path.name}: {plural(added, 'new answer')} from {', '.join(names)}{again}.")
    problems.raise_if_any()
    file.add(new.answers, new.wordings)
    return account, new.warnings


def _slot(answer: Judgement) -> tuple[str, int, str]:
    return same_person(answer.expert), answer.round, answer.question


def _oddities(answer: Judgement, known: Mapping[str, Question]) -> list[str]:
    """What the notebook would have said as the answer was typed. A seed must get no second try."""
    question = known[answer.question]
    if question.group == "seeds":
        return []
    return list(oddities(question, question.fit(*answer.points, of=answer.of), answer.of))


def _content(answer: Judgement) -> tuple[object, ...]:
    return answer.points, answer.of, answer.rationale.split()


def read_questionnaire(path: Path, known: Mapping[str, Question]) -> Returned:
    table, found = read_table(path, _COLUMNS), Returned()
    if table.grid.kind == "xls":
        raise InputError.at(
            path, "percentages cannot be told from counts in an .xls file", "Save it as .xlsx."
        )
    _check_titles(table)
    heading = _heading(table)
    names, blank, seen = {name.casefold(): name for name in known}, [], set()
    for row in table.rows():  # with the totals, since one question is called "overall"
        with table.problems.gather():
            if not any(row.text(name) for name in _POINTS):
                blank += [row.text("id")] if row.text("id").casefold() in names else []
                continue
            name = names.get(tidy(row.text("id")).casefold())
            if is_total(row.text("expert")) or (name is None and row.is_total):
                table.warn(f"{row.place} seems to sum up other rows, and was left out.")
                continue
            if name is None:
                cause = f"{shown(row.text('id'))} is not a question of this model or record"
                raise row.error("id", cause, did_you_mean(row.text("id"), known))
            answer, wording = _answer(row, known[name], heading)
            if _slot(answer) in seen:
                raise row.error("id", f"{answer.expert} answers {name} twice", "Keep one.")
            seen.add(_slot(answer))
            found.answers.append(answer)
            found.wordings += [wording] if wording else []
    if not found.answers:
        raise InputError.at(path, "no question is answered", "Check that this is the filled copy.")
    found.warnings = table.warnings + ([f"{path.name}: not answered: {', '.join(blank)}."] if blank else [])
    return found


def _check_titles(table: Table) -> None:
    """Quartiles read as 5% and 95% points would be too sure, and percentages read as counts too hopeful."""
    for name, level in zip(_POINTS, ("5", "50", "95"), strict=True):
        title = table.title(name)
        numbers = re.findall(r"\d+", title)
        if numbers != [level] and re.search(r"\d|%|per ?cent|quartile", title.casefold()):
            cause = f"column {shown(title)} does not seem to hold the {level}% point, as a plain number"
            table.problems.add(table.place, cause, f"Convert the answers if need be, and head it {name!r}.")


def _heading(table: Table) -> dict[str, str]:
    """What stands above the table as a label and its value."""
    heading: dict[str, str] = {}
    for _, cells in table.above:
        label, value = [*(cell.strip() for cell in cells if cell.strip()), "", ""][:2]
        if (name := "".join(words(label)[:1])) in ("name", "expert", "date", "round", "format") and value:
            key = "expert" if name == "name" else name
            heading[key] = "" if BROKEN.fullmatch(value) else unguarded(value)
    if not re.fullmatch(r"1([.,]0*)?", heading.get("format", "1")):
        cause = f"this questionnaire has format {heading['format']}, and this release reads format 1"
        raise InputError.at(table.grid.place(), cause, "Upgrade bbn-assurance.")
    if not heading.get("expert") and "expert" not in table:
        raise InputError.at(
            table.grid.place(), "nobody's name is given", "Write it beside 'Name', above the table."
        )
    return heading


def _answer(row: Row, question: Question, heading: Mapping[str, str]) -> tuple[Judgement, Wording | None]:
    problems, base, points = Problems(), _base(row, question), []
    for name in _POINTS:
        with problems.gather():
            points.append(_point(row, name, question, base))
    problems.raise_if_any()
    low, best, high = points
    if cause := question.objection((low, best, high), base):
        raise InputError.at(f"{row.place} ({question.name})", cause)
    text = "\n".join(filter(None, (row.text("question"), row.text("details")))).replace("\r\n", "\n")
    wording = Wording.of(text) if text else None
    stated = {name: row.text(name) or heading.get(name, "") for name in ("expert", "round", "date")}
    place = row.place if any(name in row.table for name in stated) else row.table.grid.place()
    try:
        answer = Judgement(
            expert=stated["expert"],
            round=int(parse_whole(stated["round"] or "1")),
            question=question.name,
            low=low,
            best=best,
            high=high,
            of=base,
            time=row.date("date").isoformat() if row.text("date") else _day(stated["date"]),
            asked=wording.id if wording else "",
            rationale=row.text("rationale"),
            source=row.table.grid.path.name,
        )
    except ValidationError as error:
        raise InputError.at(place, error.errors()[0]["msg"].removeprefix("Value error, ")) from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError.at(place, str(error), "Write a round like 1, and a date like 2025-01-31.") from None
    return answer, wording


def _day(text: str) -> str:
    if not text:
        return now()
    if not (span := parse_span(text, None, serial=True)) or span.first != span.last:
        raise ValueError(f"{shown(text)} is not a day")
    return span.first.isoformat()


def _base(row: Row, question: Question) -> float | None:
    if not row.text("out of"):
        if question.base:
            raise row.error(
                "out of", f"{question.name} is a count, but of how many?", "Write that number here."
            )
        return None
    try:
        base = parse_whole(row.raw("out of"))
        said = re.match(r"Of (\d[\d,. ]*\d) ", tidy(row.text("question")))
        if said and parse_whole(said[1]) not in (base, question.base):
            raise ValueError(f"this is {count(base)}, but the question says {said[1]}. Make them agree")
    except ValueError as error:
        raise row.error("out of", str(error)) from None
    return base


def _point(row: Row, name: str, question: Question, base: float | None) -> float:
    text, raw = row.text(name), row.raw(name)
    if isinstance(raw, Merged):
        raise row.error(name, "the cell is merged with the one above", "Give each question its own answer.")
    if (row.line, row.table.positions[name]) in row.table.grid.percents:
        raise row.error(name, _percentage_objection(question, base), "Format the cell as text first.")
    try:
        return parse_answer(raw if raw.strip() == text else text, question, base)
    except AmbiguousNumber:
        return row.number(name)  # the rest of the file may show what its decimal mark is
    except ValueError as error:
        raise row.error(name, str(error)) from None


def parse_answer(text: str, question: Question, base: float | None) -> float:
    """A count out of `base`, or the value itself. A chance may be written as `1 in 10,000`.

    Raises a `ValueError` that says what to write.
    """
    if isinstance(text, Stored):
        return float(text)
    text = _spelled_out(text)
    if not text:
        raise ValueError("it is blank. Give all three of low, best and high")
    if _DATE.fullmatch(text):
        raise ValueError(
            f"{shown(text)} is a date or a time, which a spreadsheet can make of 1/10 or 1.5. "
            "Format the cell as text, and type the number again"
        )
    if text.endswith("%"):
        raise ValueError(_percentage_objection(question, base))
    ratio = _ONE_IN.fullmatch(text)
    # For a count, 1/2 could be half a system or half of them all.
    if ratio and (question.name == FAULT_SIZE or (base and ratio[2] != "/")):
        return cell_number(ratio[1]) * (base or 1.0) / parse_whole(ratio[3])
    return cell_number(text)


def parse_whole(text: str) -> float:
    """A number of things, at least 1, in which a mark before three digits can only group thousands."""
    if not isinstance(text, Stored) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text := _spelled_out(text)):
        text = re.sub("[.,]", "", text)
    if (number := cell_number(text)) < 1 or not number.is_integer() or text.endswith("%"):
        raise ValueError(f"{shown(text)} is not a whole number above 0")
    return number


def _spelled_out(text: str) -> str:
    """Tidy text, with powers of ten as exponents. Tidying alone would make 106 of 10⁶.

    >>> _spelled_out("2 × 10⁻⁹"), _spelled_out("1 in 10^6")
    ('2e-9', '1 in 1e6')
    """
    text = tidy(_RAISED.sub(r"^\g<0>", text))
    return _POWER.sub(lambda power: f"{'' if power['bare'] is None else 1}e{power['exponent']}", text)


def _percentage_objection(question: Question, base: float | None) -> str:
    wanted = f"how many of {count(base)}" if base else question.unit
    return f"it is a percentage, but the question asks for {wanted}. Write a plain number"
