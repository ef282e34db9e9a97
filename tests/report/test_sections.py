"""What the body and the annexes say: the last revision, changed evidence, parameters and sensitivity."""

import hashlib
import re
import shutil

import pytest

from assurance import assess, example_path, limits, load_case, load_model
from assurance.network.evaluation import Network
from assurance.report.compose import compose
from assurance.report.document import Figure, Heading, Paragraph, PrintedTable
from assurance.report.provenance import manifest_of
from assurance.report.renderers import html
from assurance.report.sections.parameters import parameters_annex
from assurance.report.sections.revision import revision_section
from assurance.report.wording import in_words, parameter_words
from assurance.sentences import ParameterNames, Sentence
from assurance.studies.sensitivity.effect import without_effect
from benchmarks.large_cases import write_case


def tables(elements):
    return {each.caption: each.rows for each in elements if isinstance(each, PrintedTable)}


def since(old, new):
    old, new = assess(load_case(old)), assess(load_case(new))
    return tables(revision_section(new, old, manifest_of(new, old).provenance))


@pytest.fixture
def earlier(plain):
    (folder := plain.parent / "earlier").mkdir()
    return shutil.copy(plain, folder / "case.yaml")


def test_each_change_is_given_with_its_effect():
    # With no record the risk is the prior doubt.
    old = {"prior": {"p_nf": 0.9, "beta": [1, 10]}, "horizon": 10, "claims": [{"survival": 0.85}]}
    new = old | {"prior": {"p_nf": 0.8, "beta": [1, 10]}, "failure": "Any", "document": {"revision": "B"}}
    found = since(old, new)
    prior, failure = found["What each change did"]
    assert re.findall(r"\d\.\d+", prior[3]) == ["0.8", "0.2"]
    assert "TURNS HERE" in prior[3]
    assert failure == ("Failure", "none", "Any", "Alone: no effect.")
    assert ("Claims met", "1 of 1", "0 of 1") in found["The two revisions"]


def test_a_credit_that_acts_only_with_another_change_is_not_said_to_do_nothing():
    old = {"prior": {"p_nf": 0.9, "beta": [1, 10]}, "horizon": 10}
    tests = [
        {"demands": 1000, "failures": 0, "version": "v1"},
        {"demands": 1, "failures": 0, "version": "v2"},
    ]
    new = old | {"tests": tests, "version": "v2", "versions": {"v2": {"no_new_fault": 0.999}}}
    *_, (what, _, _, effect) = since(old, new)["What each change did"]
    assert what == "Versions"
    assert "the risk falls to" in effect.partition("After the changes above")[2]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".html", ".pdf", ".docx"])
def test_verify_needs_the_same_earlier_case(cli, plain, earlier, edit, suffix):
    edit(earlier, "demands: 10000", "demands: 5000")
    report = plain.with_name(f"report{suffix}")
    assert cli("report", plain, "-o", report, "--since", earlier, "--no-sample").status == 0
    assert cli("verify", report, plain, "--since", earlier).status == 0
    assert "--since" in cli("verify", report, plain).err
    edit(earlier, "5000", "6000")
    (found,) = cli("verify", report, plain, "--since", earlier, "--json").json["differences"]
    assert (found["kind"], found["name"]) == ("input", "earlier case.yaml")


def test_forged_contents_control_and_changes_are_found_in_html(cli, plain, earlier, edit):
    edit(plain, "demands: 10000", "demands: 5000")
    edit(plain, "horizon", "document: {revision: 1.10, approved: , checked: {date: 2024-01-02}}\nhorizon")
    report = plain.with_name("report.html")
    cli("report", plain, "-o", report, "--since", earlier, "--no-sample")
    edit(report, ">1.10<", ">2.00<")
    edit(report, ">2024-01-02<", ">2023-01-02<")
    edit(report, "Limits</a>", "Approval</a>")
    edit(report, "risk rises", "risk falls")
    found = cli("verify", report, plain, "--since", earlier, "--json").json["differences"]
    forged = " ".join(each["reported"] for each in found)
    assert [each for each in ("2.00", "2023-01-02", "Approval", "risk falls") if each not in forged] == []


REVIEWED = hashlib.sha256(b"reviewed").hexdigest()


@pytest.mark.slow
@pytest.mark.parametrize("cited", [f"sha256:{REVIEWED}", f"SHA256: {REVIEWED}", f"sha256:{REVIEWED[:-1]}"])
def test_changed_evidence_is_a_defeater_and_no_note(cli, plain, edit, cited):
    plain.with_name("review.txt").write_text("edited")
    edit(plain, "horizon", f"assumptions: [{{text: Dry, evidence: 'review.txt {cited}'}}]\nhorizon")
    report = plain.with_name("report.html")
    said = cli("report", plain, "-o", report, "--no-sample").out
    assert (said.startswith("Open defeater: The evidence file review.txt"), "NOT SUPPORTED" in said) == (
        True,
        True,
    )
    text = " ".join(" ".join(html.read(report.read_bytes())[1]).split())
    assert "Open defeaters The evidence file review.txt" in text
    assert "review.txt" not in text.rpartition(" Warnings ")[2].partition(" Sensitivity ")[0]


def test_evidence_that_changed_under_an_unchanged_case_is_in_the_revision(plain, earlier, edit):
    for case, content in ((earlier, "reviewed"), (plain, "edited")):
        case.with_name("review.txt").write_text(content)
        edit(
            case,
            "horizon",
            f"assumptions: [{{text: Dry, evidence: 'review.txt sha256:{REVIEWED}'}}]\nhorizon",
        )
    _, defeaters, files = since(earlier, plain).values()
    assert [row[1:] for row in defeaters] == [("Not raised", "OPEN")]
    assert files == [("review.txt", REVIEWED, hashlib.sha256(b"edited").hexdigest())]


def test_parameters_without_effect_follow_from_the_evidence():
    clean, gaps, faults = (
        without_effect(assess(load_case(example_path(name))))
        for name in ("flight-control", "a320", "whole-life")
    )
    # The first has every objective met and no fault; the second has partly met; the third has had faults.
    assert {"omission.A-5.6", "loss.partial", "another_fault", "known_fault"} <= clean
    assert not {"doubt.argument", "doubt.integration", "loss.middle"} & clean
    assert not {"omission.A-5.6", "loss.partial", "loss.independence"} & gaps
    assert "another_fault" not in faults


@pytest.mark.slow
@pytest.mark.parametrize(("axis", "idle"), [("objectives", True), ("gaps", False)])
def test_a_large_model_is_tried_in_small_batches(tmp_path, monkeypatch, axis, idle):
    found, varied = assess(load_case(write_case(tmp_path / "case", axis, 710))), []
    evaluate, model = Network.evaluate_batch, found.built.network.model

    def counted(self, states, parameters, *rest):
        varied.append(len(parameters))
        return evaluate(self, states, parameters, *rest)

    monkeypatch.setattr(Network, "evaluate_batch", counted)
    without = without_effect(found)
    assert 0 < max(varied) <= 256
    # What leaving out an objective costs matters only where it falls short.
    copies = {f"omission.A-5.6/{number}" for number in range(1, 10)}
    assert copies <= set(model.parameters)
    assert copies & without == (copies if idle else set())


def test_past_the_limit_the_annex_lists_every_parameter_and_calls_none_idle(monkeypatch):
    monkeypatch.setattr(
        "assurance.studies.sensitivity.parameters.ONE_AT_A_TIME", limits.ONE_AT_A_TIME._replace(most=5)
    )
    annex = list(parameters_annex(assess(load_case(example_path("flight-control")))))
    listed = {row[0] for rows in tables(annex).values() for row in rows}
    assert listed >= set(load_model().parameters)
    assert Heading("Parameters that may bear on this case", 2) in annex
    assert "Left out here" not in repr(annex)
    assert "the limit is 5" in repr([each for each in annex if isinstance(each, Paragraph)])


def test_a_parameter_that_only_a_planned_version_uses_has_an_effect(example, edit):
    case = example("flight-control")
    case.with_name("fleet.csv").write_text(
        "period,flights,failures,version,planned,delivered\n1,100,0,v1,no,1\n2,100,,v1,yes,1\n3,100,,v2,yes,1\n"
    )
    edit(case, "claims:", "faults: [{id: F, found_in: v1, fixed_in: v2}]\nclaims:")
    assert "another_fault" not in without_effect(assess(load_case(case)))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a320", "whole-life"])
def test_the_body_has_no_raw_names_and_the_annex_lists_or_counts_each_once(name):
    found = assess(load_case(example_path(name)))
    document, model = compose(found, manifest_of(found)), load_model()
    body = [*document.front, *document.elements]
    ticks = [
        label.get_text()
        for each in body
        if isinstance(each, Figure)
        for label in each.plot.axes[0].get_yticklabels()
    ]
    text = repr([each for each in body if not hasattr(each, "svg")]) + repr(ticks)
    names = [*model.parameters, *model.indicators, *model.clusters, "doubt_factor"]
    assert [each for each in names if re.search("[._]", each) and each in text] == []
    assert any("Harm of an indicator's middle state" in each for each in ticks)

    listed = [
        row[0] for rows in tables(document.annexes).values() for row in rows if row[0] in model.parameters
    ]
    assert len(listed) == len(set(listed))
    assert "known_fault" not in listed
    assert "doubt.argument" in listed
    left_out = len(model.parameters) - len(listed)
    assert f"Left out here: {left_out} parameters with no effect" in repr(document.annexes)


def test_every_parameter_has_words_of_its_own_and_other_text_is_left_alone():
    found = assess(load_case(example_path("a320")))
    names = load_model().parameters
    assert len({parameter_words(name, found) for name in names}) == len(names)
    assert in_words(Sentence("Easier: ", ParameterNames(["doubt.argument", "leak"]), "."), found) == (
        "Easier: 'doubt in the argument itself', 'doubt that no objective covers'."
    )
    untouched = "A leak in doubt.argument.pdf. With 'another_fault: 0.65', see files/doubt.argument."
    assert in_words(untouched, found) == untouched
