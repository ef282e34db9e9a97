"""The record of a workshop as an assessor reads it: who, what was asked and answered, and what each expert carries."""

from collections import Counter
from collections.abc import Iterator

from assurance.blocks import Block
from assurance.case.case import Case
from assurance.case.panels import PanelRecord
from assurance.display import count, stated, up
from assurance.elicitation.chips import fit_notes
from assurance.elicitation.elicited_model import unpooled
from assurance.elicitation.pooling import Panel, Rule, pool
from assurance.elicitation.question import Question, without_base
from assurance.elicitation.record import ElicitationRecord, Event, Judgement
from assurance.elicitation.staleness import rule_behind
from assurance.errors import InputError
from assurance.formats.model_file import load_model
from assurance.network.definition import Model
from assurance.studies.panel_review import review_panel

__all__ = ["answer_blocks", "events_block", "workshop_blocks"]

_HAPPENED = {
    "briefing": "Added to the briefing",
    "training": "Training",
    "comment": "Comment",
    "shown": "The model's values and the verdict were shown",
    "hidden": "They were hidden again",
    "revealed": "The panel saw the answers",
    "renamed": "Renamed or merged",
    "withdrawn": "Withdrawn",
    "unread": "A questionnaire was refused",
    "read": "It was mended and read",
}


def workshop_blocks(case: Case) -> Iterator[Block]:
    """For every record that the case's model was pooled from."""
    if (built := case.development) is None:
        return
    for held in built.panels:
        record, model = held.record, built.network.stated
        yield _people(held)
        if record.log:
            yield events_block(record)
        try:
            panel = _pooled_again(held, model)
            review = review_panel(panel, case)
        except InputError as error:
            yield Block(
                "The result", [f"The record cannot be pooled as the model was: {error.problems[0].cause}."]
            )
        else:
            yield from review.answers_blocks()
            yield _disagreements(panel)
            yield from [review.leaving_out()] if review.without else []


def answer_blocks(case: Case) -> Iterator[Block]:
    """Each question as it was asked, with every answer to it."""
    if (built := case.development) is None:
        return
    for record in (held.record for held in built.panels):
        known = record.questions(built.network.model)
        for name in dict.fromkeys(
            [each.question for each in record.answers] + [each.question for each in record.abstentions]
        ):
            yield _question(record, name, known.get(name))


def events_block(record: ElicitationRecord) -> Block:
    def details(event: Event) -> str:
        joined = " → " if event.kind == "renamed" else ": "
        return joined.join(filter(None, (event.expert, event.text))) or (
            f"Round {event.round}" if event.round else ""
        )

    rows = [
        (each.time.replace("T", " ").replace("Z", " UTC"), _HAPPENED[each.kind], details(each))
        for each in record.log
    ]
    return Block("What happened", header=("When", "What", "Details"), rows=rows)


def _people(held: PanelRecord) -> Block:
    record, rows = held.record, []
    abstained = Counter(name for own in record.abstained().values() for name in own)
    for name in record.people:
        own = [each for each in record.answers if record.spelled(each.expert) == name and not each.consensus]
        rounds = ", ".join(map(str, sorted({each.round for each in own})))
        numbers = len(record.answers_of(name)), abstained[name], sum(bool(each.withdrawn) for each in own)
        rows.append((name, rounds, *map(str, numbers)))
    dates = sorted({each.date for each in record.answers})
    lines = [f"The answers are dated {' to '.join(dict.fromkeys((dates[0], dates[-1])))}."] if dates else []
    if record.synthetic:
        lines.append("THIS PANEL IS SYNTHETIC: nobody gave these answers.")
    if anchored := sum(each.anchored for each in record.answers):
        lines.append(f"The model's values and the verdict were on screen for {anchored} of the answers.")
    lines.append("The tool cannot check who these people are, or what they saw outside its form.")
    return Block(
        f"Who took part: {held.source}",
        lines,
        ("Expert", "Rounds", "Answers that stand", "Abstained", "Withdrawn"),
        rows,
    )


def _pooled_again(held: PanelRecord, model: Model) -> Panel:
    """By the model's own rule. Nobody can be taken out of a consensus, so the linear pool stands in for that."""
    rule = rule_behind(model, held.record, held.source)
    usual = load_model() if model.resembles(load_model()) else None
    before = unpooled(model, lambda source: source == held.source, usual)
    return pool(held.record, before, Rule() if rule.method == "consensus" else rule)


def _disagreements(panel: Panel) -> Block:
    found = [
        f"{each.question.title}: the range of {each.conflict[0]} "
        f"lies wholly below that of {each.conflict[1]}. The best "
        f"estimates differ {up(each.disagreement, 2)} times."
        for each in panel.pooled.values()
        if each.conflict
    ]
    return Block(
        "Disagreements", [] if found else ["On every question, the experts' ranges overlap."], bullets=found
    )


def _question(record: ElicitationRecord, name: str, question: Question | None) -> Block:
    answers = sorted((each for each in record.answers if each.question == name), key=lambda each: each.round)
    texts = {each.id: each.text for each in record.wordings}
    # Wordings that differ only in their base are one question.
    asked = {
        (without_base(text), text.partition("\n")[2]): text
        for each in answers
        if (text := texts.get(each.asked))
    }
    lines = ["Asked: " + _one_paragraph(text) for text in asked.values()]
    if not lines and question:
        lines = [f"The record does not keep the words. The model asks: {question.asked()}"]
    stands = [*record.standing().get(name, {}).values(), record.agreed().get(name)]
    rows = []
    for each in answers:
        status = "Consensus" if each.consensus else ""
        if not any(each is other for other in stands):
            status = f"WITHDRAWN: {each.withdrawn}" if each.withdrawn else "Replaced"
        notes = [status, each.rationale, each.entered, *_misses(record, question, each)]
        if each.anchored:
            notes.append("The model's values were on screen")
        numbers = "; ".join(map(stated, each.points)) + (f" of {count(each.of)}" if each.of else "")
        said = " ".join(note if note.endswith((".", "?", "!")) else f"{note}." for note in notes if note)
        rows.append((record.spelled(each.expert), str(each.round), numbers, said))
    rows += [
        (record.spelled(each.expert), str(each.round), "Abstained", each.reason or "No reason was given.")
        for each in record.abstentions
        if each.question == name
    ]
    truths = [
        f"The true value is {stated(each.truth)}." for each in record.seeds if each.question.name == name
    ]
    return Block(
        question.title if question else name,
        lines + truths,
        ("Expert", "Round", "Low; best; high", "Reasons"),
        rows,
    )


def _misses(record: ElicitationRecord, question: Question | None, answer: Judgement) -> list[str]:
    """Where the fit parts from the chips of an answer."""
    if question is None or question.objection(answer.points, answer.of):
        return []
    try:
        chips = record.chips_behind(question, answer)
    except InputError as error:
        return [f"Not usable: {error.problems[0].cause}"]
    return fit_notes(question, answer.values, chips, answer.of) if chips else []


def _one_paragraph(text: str) -> str:
    return " ".join(
        line if line.endswith((".", "?", ":")) else f"{line}." for line in text.splitlines() if line.strip()
    )
