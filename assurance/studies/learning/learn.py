"""`learn`: a model from a starting model and past projects."""

from collections.abc import Callable, Mapping
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from assurance.case.panels import check_panels
from assurance.display import some
from assurance.errors import InputError, Problem, described, is_finite_number
from assurance.formats.learned_file import learned_layer, start_fingerprint
from assurance.formats.model_file import ModelFile, read_model
from assurance.inference.sampling.libraries import loading_pymc
from assurance.network.evaluation import Network
from assurance.network.inputs import reference_case
from assurance.network.learned import Checks, LearnedFrom, LearningRecord
from assurance.studies.learning.projects import Past, read_past
from assurance.studies.learning.result import Learning, check_output
from assurance.threads import using_pymc

__all__ = ["learn"]


def learn(
    past: Any,
    output: Path | str | None = None,
    *,
    model: Path | str | None = None,
    unprobed: float | None = None,
    conversions: Mapping[str, float] | None = None,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Learning:
    """Update a model from past projects: how each was built, how long it has served, and the faults found since.

    Parameters
    ----------
    past : path, DataFrame, Case, dict, or a list of them
        Case files, and tables with the columns `project`, `level`, `demands` and `faults`. A table may add indicators
        and faults by cluster. A dict is `file` with a table's options, as in a case.
    output : Path or str, optional
        The model file to write. `Learning.write` can do that later.
    model : Path or str, optional
        The starting model: a file, or one that comes with the package. The default is "do178c".
    unprobed : float, optional
        The share of faulty past projects with a fault that service cannot reveal. The starting model's, or else 0.
    conversions : dict, optional
        For each other unit of service, how many of the model's demands one of them is worth.
    seed : int
        For the sampler.
    progress : callable, optional
        It is told the share of the work that is done.

    Returns
    -------
    Learning
        It shows what was learned, and has the `model`, its `record` and the `trace`.

    Raises
    ------
    InputError
        For bad input, for more than 1,000 projects, and if the chains fail their checks.

    Examples
    --------
    >>> import assurance
    >>> rows = [{"project": f"P{n}", "level": "A", "demands": 1e8, "faults": int(n < 4)} for n in range(10)]
    >>> learning = assurance.learn(rows)
    >>> learning.record.levels[0].after > 10 * learning.record.levels[0].before
    True
    """
    _check_arguments(unprobed, {} if conversions is None else conversions, seed)
    if output is not None:
        check_output(Path(output))
    start = read_model(model)
    network = _starting_network(start)
    read = read_past(past, start, conversions or {})
    share = network.values.get("unprobed", 0.0)
    if unprobed is not None and unprobed < share:
        cause = f"{unprobed:g} is below the starting model's {share:g}"
        raise InputError.at("unprobed", cause, "Leave it out, or change the starting model.")
    learning = _learned(read, network, float(unprobed or share), int(seed), progress or (lambda share: None))
    if output is not None:
        learning.write(output)
    return learning


def _check_arguments(unprobed: float | None, conversions: Mapping[str, float], seed: int) -> None:
    if unprobed is not None and not (is_finite_number(unprobed) and 0 <= unprobed < 1):
        raise InputError.at("unprobed", f"must be at least 0 and below 1, but is {described(unprobed)}")
    if not isinstance(conversions, Mapping):
        raise InputError.at("conversions", f"must give a rate for each unit, but is {described(conversions)}")
    for unit, rate in conversions.items():
        if not (is_finite_number(rate) and 1e-9 <= rate <= 1e9):
            raise InputError.at(
                "conversions", f"{unit!r} must be between 1e-9 and 1e9, but is {described(rate)}"
            )
    if not isinstance(seed, Integral) or not 0 <= seed < 2**32:
        raise InputError.at("seed", f"must be a whole number from 0 to {2**32 - 1}, but is {described(seed)}")


def _starting_network(start: ModelFile) -> Network:
    """With what a panel's record adds to it. A model that no longer follows from its record is refused."""
    if layer := learned_layer(start):
        cause = (
            f"{layer.path.name} was learned already, and its file does not hold all that its projects showed"
        )
        remedy = "Start from the model that it extends, and give all the projects at once."
        raise InputError.at(start.path, cause, remedy)
    model = start.complete()
    checked, _, remarks = check_panels(Network(model), reference_case(model), model.levels[0], start.path, "")
    if stale := [each for each in remarks if each.open and not each.resolvable]:
        raise InputError(*(Problem("", str(each.text)) for each in stale))
    return Network(checked)


def _learned(
    past: Past, network: Network, unprobed: float, seed: int, progress: Callable[[float], None]
) -> Learning:
    progress(0.0)
    with loading_pymc():
        from assurance.inference.learning.model import build_model
        from assurance.studies.learning.disagreement import Disagreement
        from assurance.studies.learning.findings import Findings
        from assurance.studies.learning.fit import Fit
        from assurance.studies.learning.values import LearnedValues, rounded

    fit = Fit(network, past.projects, unprobed, np.random.default_rng(seed))
    posteriors = fit.posteriors(progress=lambda share: progress(0.8 * share))
    disagreement = Disagreement(fit)
    source = some(list(dict.fromkeys(each.path.name for each in past.inputs)), 3)
    values = LearnedValues(fit, posteriors, disagreement.overrules(), source)
    findings, levels = Findings(fit, posteriors, disagreement), tuple(values.level_rows())
    projects = tuple(findings.projects(levels[0].after))
    progress(0.95)
    more_projects, more_demands = findings.more_needed
    diagnostics = [each.diagnostics for each in posteriors]
    record = LearningRecord(
        inputs=tuple(
            LearnedFrom(file=each.path.as_posix(), sha256=each.sha256, in_memory=each.in_memory)
            for each in past.inputs
        ),
        start=start_fingerprint(past.start.model),
        unit=past.unit,
        conversions=dict(past.conversions),
        unprobed=unprobed,
        too_small=min(rounded(fit.portfolio.size.weights @ fit.portfolio.too_small), 1.0),
        disagreement=disagreement.sentence(posteriors[0]),
        levels=levels,
        values=tuple(values.value_rows()),
        projects=projects,
        causes=tuple(findings.causes()),
        scores=findings.scores,
        more_projects=more_projects,
        more_demands=more_demands,
        notes=tuple(past.notes),
        checks=Checks(
            seed=seed,
            r_hat=rounded(max(each.r_hat for each in diagnostics), 5),
            effective_draws=int(min(each.effective_draws for each in diagnostics)),
            error=rounded(max(each.error for each in diagnostics), 2),
        ),
    )
    warnings = (*past.start.warnings, *past.warnings, *findings.warnings)
    progress(1.0)
    pymc_model = using_pymc()(partial(build_model, fit.portfolio))
    return Learning(
        record, values.model, values.numbers, past.start, warnings, findings.trace, pymc_model, Path.cwd()
    )
