"""A workshop's record, for an assessor: who took part, the questions and answers, and each expert's influence."""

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
    """The people, events, pooled answers and disagreements of each record that the case's model was pooled from."""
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
            if review.without:
                yield review.leaving_out()


def answer_blocks(case: Case) -> Iterator[Block]:
    """Each question as it was asked, with every answer to it."""
    if (built := case.development) is None:
        return
    for record in (held.record for held in built.panels):
        known = record.questions(built.network.model)
        answered = [each.question for each in record.answers]
        abstained = [each.question for each in record.abstentions]
        for name in dict.fromkeys(answered + abstained):
            yield _question(record, name, known.get(name))


def events_block(record: ElicitationRecord) -> Block:
    def details(event: Event) -> str:
        separator = " → " if event.kind == "renamed" else ": "
        if text := separator.join(filter(None, (event.expert, event.text))):
            return text
        return f"Round {event.round}" if event.round else ""

    rows = [
        (each.time.replace("T", " ").replace("Z", " UTC"), _HAPPENED[each.kind], details(each))
        for each in record.log
    ]
    return Block("What happened", header=("When", "What", "Details"), rows=rows)


def _people(held: PanelRecord) -> Block:
    record, rows = held.record, []
    abstained = Counter(name for by_expert in record.abstained().values() for name in by_expert)
    for name in record.people:
        answers = [
            each for each in record.answers if record.spelled(each.expert) == name and not each.consensus
        ]
        rounds = ", ".join(map(str, sorted({each.round for each in answers})))
        numbers = len(record.answers_of(name)), abstained[name], sum(bool(each.withdrawn) for each in answers)
        rows.append((name, rounds, *map(str, numbers)))
    dates = sorted({each.date for each in record.answers})
    lines = []
    if dates:
        span = dates[0] if len(dates) == 1 else f"{dates[0]} to {dates[-1]}"
        lines.append(f"The answers are dated {span}.")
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
    """Pool the record by the rule that the model was pooled with.

    A consensus cannot be recomputed without one expert, so the linear pool is used in its place.
    """
    rule = rule_behind(model, held.record, held.source)
    usual = load_model() if model.resembles(load_model()) else None
    before = unpooled(model, lambda source: source == held.source, usual)
    return pool(held.record, before, Rule() if rule.method == "consensus" else rule)


def _disagreements(panel: Panel) -> Block:
    conflicts = [
        f"{each.question.title}: the range of {each.conflict[0]} "
        f"lies wholly below that of {each.conflict[1]}. The best "
        f"estimates differ {up(each.disagreement, 2)} times."
        for each in panel.pooled.values()
        if each.conflict
    ]
    return Block(
        "Disagreements",
        [] if conflicts else ["On every question, the experts' ranges overlap."],
        bullets=conflicts,
    )


def _question(record: ElicitationRecord, name: str, question: Question | None) -> Block:
    answers = sorted((each for each in record.answers if each.question == name), key=lambda each: each.round)
    texts = {each.id: each.text for each in record.wordings}
    # Wordings that differ only in their base ("Of 100", "Of 1,000") are shown once. The record stores each as one
    # text: the question on the first line, and its notes and scope below.
    asked = {}
    for each in answers:
        if text := texts.get(each.asked):
            notes_and_scope = text.partition("\n")[2]
            asked[without_base(text), notes_and_scope] = text
    lines = ["Asked: " + _one_paragraph(text) for text in asked.values()]
    if not lines and question:
        lines = [f"The record does not keep the words. The model asks: {question.asked()}"]
    current_answers = [*record.standing().get(name, {}).values(), record.agreed().get(name)]
    rows = []
    for each in answers:
        status = "Consensus" if each.consensus else ""
        if not any(each is other for other in current_answers):
            status = f"WITHDRAWN: {each.withdrawn}" if each.withdrawn else "Replaced"
        notes = [status, each.rationale, each.entered, *_misses(record, question, each)]
        if each.anchored:
            notes.append("The model's values were on screen")
        numbers = "; ".join(map(stated, each.points)) + (f" of {count(each.of)}" if each.of else "")
        reasons = " ".join(note if note.endswith((".", "?", "!")) else f"{note}." for note in notes if note)
        rows.append((record.spelled(each.expert), str(each.round), numbers, reasons))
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
    """Notes on where the fitted distribution departs from the chips, if the answer was given as chips."""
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
