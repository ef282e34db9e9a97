"""Plots of an assessment: where the doubt lies, what the record changed, and the risk to come."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from assurance.assessment import Assessment
from assurance.assessment.case_blocks import SIZED
from assurance.assessment.single_case import refuse_a_system
from assurance.display import up
from assurance.errors import InputError
from assurance.inference.bases import BETA
from assurance.inference.claims import SurvivalClaim
from assurance.inference.fleet import Forecast
from assurance.studies.curves import exceedance_curves, horizon_curves, rate_curves
from assurance.views.cluster_rows import cluster_rows
from assurance.views.style import (
    ACCENT,
    ALERT,
    GREY,
    INK,
    SERIES,
    Plot,
    cautious_note,
    finish,
    literal,
    log_axis,
    new_plot,
)

__all__ = ["doubts_plot", "fleet_plot", "horizon_plot", "posterior_plot", "rate_plot"]

_MOST_TICKS = 12
_SIZED_NOTE = cautious_note(SIZED.capitalize())
_MARK_ROW = 0.06
"""The share of the height that one row of marks takes."""


def doubts_plot(assessment: Assessment) -> Plot:
    """Plot the doubt of each cluster before tests and service, the largest first.

    Parameters
    ----------
    assessment : Assessment
        Of a case that takes its prior from objectives. Any other raises `InputError`.

    Returns
    -------
    Plot
        One point for each cluster, on a logarithmic axis. Past 20 rows, the smallest doubts are summed in one.

    Examples
    --------
    >>> from assurance import assess, example_path, load_case
    >>> from assurance.views import doubts_plot
    >>> assessment = assess(load_case(example_path("a320")))
    >>> doubts_plot(assessment).axes[0].get_xscale()
    'log'
    """
    refuse_a_system(assessment)
    if (evaluation := assessment.evaluation) is None:
        raise InputError.at(
            assessment.case.path, "this case takes no prior from objectives, so it has no clusters"
        )
    ranked = sorted(
        (each for each in cluster_rows(evaluation) if each.doubt > 0), key=lambda each: each.doubt
    )
    plot, (axes,) = new_plot(height=0.3 * len(ranked) + 0.9)
    doubts = [each.doubt for each in ranked]
    axes.plot(doubts, range(len(ranked)), "o", color=INK)
    for row, doubt in enumerate(doubts):
        axes.annotate(
            up(doubt), (doubt, row), xytext=(7, 0), textcoords="offset points", va="center", fontsize=9
        )
    titles = [textwrap.shorten(each.title, 40, placeholder="…") for each in ranked]
    axes.set_yticks(range(len(ranked)), list(map(literal, titles)))
    axes.set(xlim=(doubts[0] / 2, doubts[-1] * 3), ylim=(-0.6, len(ranked) - 0.4))
    axes.set_xlabel("Chance of a fault from this cause, before tests and service")
    log_axis(axes.xaxis)
    return finish(plot, axes, bool(assessment.illustrative))


def posterior_plot(assessment: Assessment) -> Plot:
    """Plot what tests and service have changed: the chance that the pfd is above each value.

    Parameters
    ----------
    assessment : Assessment
        From `assess`.

    Returns
    -------
    Plot
        One curve for the prior and one for the posterior, on logarithmic axes.

    Examples
    --------
    >>> from assurance import assess, example_path, load_case
    >>> from assurance.views import posterior_plot
    >>> assessment = assess(load_case(example_path("a320")))
    >>> posterior_plot(assessment).axes[0].get_ylabel()
    'Chance that the pfd is higher'
    """
    refuse_a_system(assessment)
    curves = exceedance_curves(assessment)
    plot, (axes,) = new_plot(height=3.6)
    axes.plot(curves.x, curves.series["Prior"], color=GREY, linestyle="-.", label="Prior")
    axes.plot(
        curves.x, curves.series["Posterior"], color=ACCENT, linestyle="--", label="After tests and service"
    )
    tops = [max(series[0], 1e-300) for series in curves.series.values()]
    if assessment.standing.unprobed and not assessment.standing.failures:
        level = curves.series["Posterior"][-1]
        axes.annotate(
            "Faults that no past demand could probe",
            (1, level),
            xycoords=axes.get_yaxis_transform(),
            xytext=(0, -6),
            textcoords="offset points",
            ha="right",
            va="top",
            fontsize=9,
        )
    least = max(min(tops) / 1e4, min(series[-1] for series in curves.series.values()) / 4)
    axes.set(xlim=(curves.x[0], curves.x[-1]), ylim=(least, min(max(tops) * 3, 1.5)))
    axes.set_xlabel(f"pfd, per {literal(assessment.unit.removesuffix('s'))}")
    axes.set_ylabel("Chance that the pfd is higher")
    log_axis(axes.xaxis)
    log_axis(axes.yaxis)
    return finish(plot, axes, _mark(assessment), note=cautious_note("Each curve"))


def horizon_plot(assessment: Assessment) -> Plot:
    """Plot the risk against the number of demands to come.

    Parameters
    ----------
    assessment : Assessment
        From `assess`.

    Returns
    -------
    Plot
        Curves for the worst case, for the more cautious of the Beta fit and its bands, and for testing alone.
        The horizon and the limit of each survival claim are marked.

    Examples
    --------
    >>> from assurance import assess, example_path, load_case
    >>> from assurance.views import horizon_plot
    >>> assessment = assess(load_case(example_path("a320")))
    >>> horizon_plot(assessment).axes[0].get_xlabel()
    'Flights to come'
    """
    refuse_a_system(assessment)
    curves = horizon_curves(assessment)
    plot, (axes,) = new_plot(height=3.7)
    for (label, risk), style in zip(curves.series.items(), SERIES[3 - len(curves.series) :], strict=False):
        axes.plot(curves.x, risk, label=label, markersize=0, **style)
    axes.axvline(assessment.horizon, color=GREY, linewidth=1, linestyle=":", label="Horizon")
    limits = [
        (each.claim.over, each.claim.limit)
        for each in assessment.claims
        if isinstance(each.claim, SurvivalClaim)
    ]
    if limits:
        axes.plot(*zip(*limits, strict=True), "v", color=ALERT, label="Most that a claim allows")
    axes.set(
        xlabel=f"{literal(assessment.unit).capitalize()} to come", ylabel="Chance of at least one failure"
    )
    log_axis(axes.xaxis)
    log_axis(axes.yaxis)
    return finish(plot, axes, _mark(assessment), note=_SIZED_NOTE)


def fleet_plot(assessment: Assessment) -> Plot:
    """Plot each period's risk as predicted before it, beside the risk over all periods so far.

    Parameters
    ----------
    assessment : Assessment
        Of a case with a fleet. Any other raises `InputError`.

    Returns
    -------
    Plot
        Planned periods are shaded. New versions, faults found and failures are marked. A void bound is drawn at 1.

    Examples
    --------
    >>> import tempfile
    >>> from assurance import assess, example_path, load_case
    >>> from assurance.views import fleet_plot
    >>> assessment = assess(load_case(example_path("a320")))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fleet_plot(assessment).save(f"{folder}/fleet.svg")
    """
    refuse_a_system(assessment)
    if not assessment.fleet:
        raise InputError.at(assessment.case.path, "this case has no fleet periods")
    fleet, unit = assessment.fleet, assessment.unit
    plot, (axes,) = new_plot(height=4.4)
    x = np.arange(len(fleet))
    size, width = (4, 1.5) if len(fleet) <= 60 else (0, 1.0)
    worst = [each.worst_case_risk for each in fleet]
    total = [each.cumulative_risk for each in fleet]
    sized = assessment.derivation.period_risks(x.tolist(), BETA.name).tolist()
    for label, risks, style in (
        ("Worst case, each period", worst, SERIES[0]),
        ("Worst case, cumulative", total, SERIES[2]),
        (f"Each period, {SIZED}", sized, SERIES[1]),
    ):
        axes.plot(
            x, [risk or np.nan for risk in risks], label=label, markersize=size, linewidth=width, **style
        )
    if planned := [index for index, each in enumerate(fleet) if each.period.planned]:
        axes.axvspan(planned[0] - 0.5, len(fleet) - 0.5, color="#eef1f4", zorder=0, label="Planned")
    marked = _mark_history(axes, assessment)
    _period_axis(axes, fleet)
    axes.set_ylabel(f"Chance of a failure in its {literal(unit)}")
    risks = [risk for risk in (*worst, *total, *sized) if risk]
    low, high = min([*risks, 0.3]) / 2, min(max(risks, default=1) * 2, 1.3)
    # The curves stay above the rows of marks.
    axes.set_ylim(low * (low / high) ** (marked / (1 - marked)), high)
    log_axis(axes.yaxis)
    return finish(plot, axes, _mark(assessment), note=_SIZED_NOTE)


def rate_plot(assessment: Assessment) -> Plot:
    """Plot the failure rate seen in each period, against the mean pfd as predicted before it.

    Parameters
    ----------
    assessment : Assessment
        Of a case whose fleet has had failures.

    Returns
    -------
    Plot
        Failures per demand, on a logarithmic axis.

    Examples
    --------
    >>> from assurance import assess, example_path, load_case
    >>> from assurance.views import rate_plot
    >>> assessment = assess(load_case(example_path("waymo")))
    >>> rate_plot(assessment).axes[0].get_ylabel()
    'Failures per mile'
    """
    refuse_a_system(assessment)
    curves = rate_curves(assessment)
    plot, (axes,) = new_plot()
    axes.plot(curves.x, curves.series["Seen"], "x", color=ALERT, label="Rate in the period")
    axes.plot(
        curves.x,
        curves.series["Predicted"],
        label="Mean pfd, as predicted before it",
        markersize=3,
        **SERIES[1],
    )
    axes.set_ylabel(f"Failures per {literal(assessment.unit.removesuffix('s'))}")
    _period_axis(axes, assessment.fleet)
    log_axis(axes.yaxis)
    return finish(plot, axes, _mark(assessment), note=cautious_note("Mean pfd"))


def _mark_history(axes: Axes, assessment: Assessment) -> float:
    """Mark failures, faults found and new versions in rows at the foot. Gives the share of the height they take."""
    periods, where = assessment.case.record.periods, axes.get_xaxis_transform()
    entered = {each.version: row for row, each in reversed(list(enumerate(periods)))}
    starts = sorted(row - 0.5 for row in entered.values() if row)
    failed = [row for row, each in enumerate(periods) if each.failures]
    with_faults = sorted({max(place - 1, 0) for place in assessment.derivation.history.fault_places})
    # Over many versions, a line and a name for each would hide the curves.
    named = 1 < len(entered) <= _MOST_TICKS
    rows = [
        (places, marker, colour, label)
        for places, marker, colour, label in (
            (failed, "x", ALERT, "Failure in the period"),
            (with_faults, "D", ALERT, "Fault found"),
            ([] if named else starts, "|", INK, "New version"),
        )
        if places
    ]
    for number, (places, marker, colour, label) in enumerate(rows):
        if len(places) <= 40:
            size, edge = 5.5, 1.2
        elif marker == "|":
            size, edge = 5, 0.5
        else:
            size, edge = 2.5, 0.5
        heights = [_MARK_ROW * (number + 0.6)] * len(places)
        axes.plot(
            places,
            heights,
            marker,
            color=colour,
            markersize=size,
            markeredgewidth=edge,
            transform=where,
            label=label,
        )
    if named:
        for start in starts:
            axes.axvline(start, color=INK, linewidth=0.8, linestyle=":", zorder=1, label="New version")
        for (name, row), end in zip(
            sorted(entered.items(), key=lambda item: item[1]), [*starts, len(periods) - 0.5], strict=True
        ):
            # About 80 letters fit across the plot, and a name must end before the next begins.
            room = max(int(80 * (end - row + 0.5) / len(periods)), 2)
            axes.annotate(
                literal(name, room),
                (row - 0.5, _MARK_ROW * (len(rows) + 0.6)),
                xycoords=where,
                xytext=(3, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
                annotation_clip=False,
            )
    return _MARK_ROW * (len(rows) + named)


def _period_axis(axes: Axes, fleet: Sequence[Forecast]) -> None:
    versioned = len({each.period.version for each in fleet}) > 1
    ticks = range(len(fleet) - 1, -1, -math.ceil(len(fleet) / _MOST_TICKS))
    periods = [fleet[tick].period for tick in ticks]
    names = [(f"{each.label} {each.version}" if versioned else each.label)[:24] for each in periods]
    crowded = max(map(len, names)) * len(names) > 60
    rotation, alignment = (40, "right") if crowded else (0, "center")
    axes.set_xticks(ticks, list(map(literal, names)), rotation=rotation, ha=alignment)
    axes.set(xlim=(-0.5, len(fleet) - 0.5), xlabel="Period")


def _mark(assessment: Assessment) -> bool | str:
    """The `illustrative` argument of `finish`, for a plot with a curve that uses the size of a fault."""
    only_size = assessment.illustrative_size and not assessment.illustrative
    return "The fault size is illustrative" if only_size else bool(assessment.illustrative)
