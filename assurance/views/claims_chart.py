"""The risk of each claim against the most that the claim allows."""

from collections.abc import Sequence

from assurance.assessment.judged import Judged
from assurance.display import stated, up
from assurance.views.style import ALERT, INK, Plot, log_axis, new_plot

__all__ = ["claims_plot"]

_MOST_DECADES = 8


def claims_plot(assessment: Judged, numbers: Sequence[int], row_height: float = 0.21) -> Plot:
    """A row for each of these claims, counted from 1. Without any, the worst case over the horizon.

    `row_height` is in inches.
    """
    claims = [assessment.claims[number - 1] for number in numbers]
    risks = [each.risk for each in claims] or [max(assessment.risk, 1e-300)]
    limits = [each.claim.limit for each in claims]
    # A risk far below every limit is drawn at the left edge, which overstates it and so is cautious.
    least = max(min(risks + limits), min(limits or risks) / 10**_MOST_DECADES)
    most = max(risks + limits)
    margin = max((most / least) ** 0.3, 3)
    low, high = least / margin, most * margin

    plot, (axes,) = new_plot(height=0.55 + row_height * len(risks))
    for row, risk in enumerate(risks):
        met, at = not claims or claims[row].met, max(risk, least)
        axes.plot(at, row, "o" if met else "X", color=INK if met else ALERT, markersize=7, zorder=3)
        labels = [(at, f"risk {up(risk)}", met)]
        if claims:
            axes.barh(row, 1 - limits[row], 0.8, left=limits[row], color="#f6d5cd")
            axes.vlines(limits[row], row - 0.4, row + 0.4, color=ALERT, linewidth=2)
            labels.append((limits[row], f"limit {stated(limits[row])}", not met))
        for x, text, to_the_left in labels:
            axes.annotate(
                text,
                (x, row),
                xytext=(-7 if to_the_left else 7, 0),
                textcoords="offset points",
                ha="right" if to_the_left else "left",
                va="center",
                fontsize=8,
            )
    axes.set_yticks(range(len(risks)), [f"Claim {number}" for number in numbers] or ["Worst case"])
    axes.set(xlim=(low, high), ylim=(len(risks) - 0.5, -0.5))
    log_axis(axes.xaxis)
    # The axis may run past 1 to make room for a label. A probability axis must have no tick there.
    axes.set_xticks([each for each in axes.get_xticks() if low <= each <= min(high, 1)])
    axes.tick_params(labelsize=8)
    axes.grid(False, axis="y")
    mark = " (on illustrative parameters)" if assessment.illustrative else ""
    what = "that the claim is false" if claims else "of a failure over the horizon"
    axes.set_xlabel(f"Chance {what}{mark}", fontsize=8, labelpad=1)
    return plot
