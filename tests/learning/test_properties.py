"""What learning does to the shipped model."""

import hashlib
import math

import numpy as np
import pandas as pd
import pytest

import assurance
from assurance import InputError, load_model
from assurance.inference.sampling.libraries import loading_pymc
from assurance.network.evaluation import Network
from assurance.network.evidence import Evidence
from assurance.network.inputs import compliant
from assurance.network.multiplied import hazard_names, hazards_of, multiplied

pytestmark = pytest.mark.slow

MODEL = load_model()
BEST = {name: next(iter(each.states)) for name, each in MODEL.indicators.items()}


def doubt(model, level="A", indicators=None):
    typical = compliant(model, level)
    return Network(model).evaluate(Evidence(typical.objectives, indicators or typical.indicators)).prior.doubt


def frame(rows):
    return (
        pd.DataFrame(rows, columns=["level", "demands", "faults"])
        .rename_axis("project")
        .rename(index="P{}".format)
    )


def test_no_service_and_short_service_leave_the_model_unchanged(tmp_path):
    shares = []
    learning = assurance.learn(
        frame([("A", 0, 0), ("C", 100, 0)] * 10), tmp_path / "m.yaml", progress=shares.append
    )
    assert load_model(tmp_path / "m.yaml").origins == MODEL.origins
    assert "changes no value" in str(learning)
    assert not learning.record.disagreement
    # The shipped bands put this share below 1e-2, which 100 demands would seldom show.
    assert learning.record.too_small == pytest.approx(0.998)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1], len(shares) > 5) == (0, 1, True)


def test_the_prior_gives_way(bad):
    written = load_model(bad.folder / "learned.yaml")
    assert doubt(written, indicators=BEST) == pytest.approx(16 / 40, abs=0.05)
    assert doubt(written) == pytest.approx(bad.record.levels[0].after, rel=1e-5)
    assert str(bad.learning).startswith(
        "The starting model and the record disagree. The starting model is too hopeful"
    )
    assert bad.record.levels[0].from_data > 0.8
    assert bad.record.scores.learned > bad.record.scores.starting + 2 * bad.record.scores.error


def test_that_many_more_projects_do_about_halve_the_range():
    def learned(number):
        rows = [
            {"project": f"P{n}", "level": "A", "demands": 1e9, "faults": int(n % 5 < 2)}
            for n in range(number)
        ]
        return assurance.learn(rows).record

    def width(record):
        level = record.levels[0]
        return math.log(math.log1p(-level.high) / math.log1p(-level.low))

    first = learned(20)
    assert width(learned(20 + first.more_projects)) / width(first) == pytest.approx(0.5, abs=0.05)


def test_part_of_the_range_stays_so_four_times_the_projects_are_not_enough(bad):
    assert bad.record.more_projects > 3 * 40
    assert bad.record.more_demands is None, "their service has found nearly every fault already"


def test_measured_is_earned(bad, clean):
    measured = {name for name, each in bad.learning.model.origins.items() if each.origin == "measured"}
    assert measured == set(hazard_names(Network(MODEL))[0])
    assert clean.learning.model.illustrative == MODEL.illustrative


def test_clean_projects_of_level_c_cut_the_doubt_of_level_a_by_about_a_tenth(clean):
    model = clean.learning.model
    assert 0.85 < doubt(model) / doubt(MODEL) < 0.95
    assert doubt(model, "C") < 0.7 * doubt(MODEL, "C")
    assert model.parameters["omission.A-6.1"] == MODEL.parameters["omission.A-6.1"], "all of them were tested"
    assert (model.fault_size, model.parameters["another_fault"]) == (
        MODEL.fault_size,
        MODEL.parameters["another_fault"],
    )


def test_no_level_is_surer_than_the_draws(bad):
    draws = bad.learning.trace.posterior
    rows = np.dstack([draws["multiplier"].values, draws["omission_multiplier"].values]).reshape(-1, 8)
    for level in MODEL.levels:
        mean = hazards_of(Network(MODEL), compliant(MODEL, level)).doubt(rows).mean()
        assert doubt(bad.learning.model, level) >= mean


def test_multiplied_values_give_the_multiplied_hazards():
    network = Network(MODEL)
    causes, omissions = hazard_names(network)
    values = {
        name: float(multiplied(network, name, 7 if name in causes else 0.4)) for name in causes + omissions
    }
    for level in MODEL.levels:
        evidence = compliant(MODEL, level)
        expected = hazards_of(network, evidence).doubt(np.array([7] * len(causes) + [0.4]))
        assert network.evaluate(evidence, values).prior.doubt == pytest.approx(expected, rel=1e-6)


def test_a_first_fault_never_raises_p_nf_even_if_it_suggests_larger_faults():
    others = [("A", 10**5, 1)] * 6 + [("A", 10**5, 0)] * 6
    before, after = (assurance.learn(frame([*others, ("A", 10, faults)])).model for faults in (0, 1))
    assert all(doubt(after, level) >= doubt(before, level) for level in MODEL.levels)


def test_the_model_names_its_inputs_with_their_hashes(bad):
    (named,) = load_model(bad.folder / "learned.yaml").learned.inputs
    assert (named.file, named.sha256) == (
        "past.csv",
        hashlib.sha256((bad.folder / "past.csv").read_bytes()).hexdigest(),
    )


def test_the_pymc_model_and_the_plot_hold_the_faults(bad):
    model = bad.learning.pymc_model()
    assert model.rvs_to_values[model["faults"]].eval().sum() == 16
    projects, _ = assurance.views.learning_plot(bad.learning).axes
    assert sum(sum(line.get_xdata()) for line in projects.lines if line.get_label().startswith("Found")) == 16


def test_nothing_is_written_from_chains_that_fail(cli, small, table, tmp_path, monkeypatch):
    with loading_pymc():
        from assurance.inference.learning import posterior
    monkeypatch.setattr(posterior, "_STEPS", (80,))
    run = cli(
        "learn", table(tmp_path / "p.csv", [("high", 10, 1)]), "--model", small, "-o", tmp_path / "m.yaml"
    )
    assert (run.status, "the chains failed their checks" in run.err, run.out) == (2, True, "")
    assert not (tmp_path / "m.yaml").exists()


def test_the_command_gives_the_same_file_each_time(cli, small, table, tmp_path):
    past, output = table(tmp_path / "p.csv", [("high", 10, 1), ("low", 10, 0)]), tmp_path / "out" / "m.yaml"
    run = cli("learn", past, "--model", small, "-o", output, "--json", "--plot", tmp_path / "p.svg")
    assert [each["faults"] for each in run.json["projects"]] == [1, 0]
    first = output.read_bytes()
    assert cli("learn", past, "--model", small, "-o", output).status == 0
    assert (output.read_bytes(), (tmp_path / "p.svg").exists()) == (first, True)


def test_only_a_learned_model_is_overwritten_and_none_is_a_start(bad):
    with pytest.raises(InputError, match="exists, and is not a learned model"):
        bad.learning.write(bad.folder / "past.csv")
    with pytest.raises(InputError, match="was learned already"):
        assurance.learn(frame([("A", 1, 0)]), model=bad.folder / "learned.yaml")
