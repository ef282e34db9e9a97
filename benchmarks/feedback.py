"""How quickly the elicitation form answers a change, and how the cost of saving grows with the record.

    python benchmarks/feedback.py [--answers N]

Feedback is timed from the change of a field to the last widget's new value, so the browser's drawing is not in
it. Its peer draws the density alone with matplotlib, as notebook tools usually do. The peer of saving loads
and dumps the same record with ruamel.yaml. The exit status is 1 if a change typically takes 200 ms of CPU.
"""

import argparse
import io
import statistics
import sys
import tempfile
import time
from collections.abc import Callable

import numpy as np
from ruamel.yaml import YAML

from assurance.case.examples import init_case
from assurance.elicitation.record import Judgement
from assurance.formats.elicitation.record_file import RecordFile, copy_synthetic_panel
from assurance.views.answer_form import AnswerForm
from assurance.views.sitting import Sitting
from assurance.views.style import new_plot

LIMIT = 0.2


def typical(action: Callable[[int], object], times: int = 15) -> float:
    """The median CPU time in seconds."""
    spent = []
    for turn in range(times):
        start = time.process_time()
        action(turn)
        spent.append(time.process_time() - start)
    return statistics.median(spent)


def draw_density(turn: int) -> None:
    plot, (axes,) = new_plot(height=1.6, width=4.6)
    grid = np.linspace(-4, 4 + turn, 200)
    axes.plot(grid, np.exp(-(grid**2) / 2))
    plot.savefig(io.BytesIO(), format="png", dpi=100)


def answer(number: int) -> Judgement:
    return Judgement(
        expert=f"Expert {number % 20}",
        question="doubt.architecture",
        low=0.5,
        best=2,
        high=9 + number / 1000,
        of=1000,
        time="2000-01-01T00:00:00Z",
        rationale="Timing faults seldom show on a rig, and reviews rarely follow a message through every task.",
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--answers", type=int, default=3000)
    size = parser.parse_args().answers
    with tempfile.TemporaryDirectory() as scratch:
        folder = init_case(scratch).parent
        copy_synthetic_panel(folder / "panel.yaml")
        sitting = Sitting.open(folder, "panel.yaml", "case.yaml", lambda: None)
        form = AnswerForm(sitting)
        form.expert.value = "Expert A"
        typing = typical(lambda turn: setattr(form.entry.fields[2], "value", str(20 + turn)))
        assert "Together" in form.implied.value
        drawing = typical(draw_density)

        file, yaml = RecordFile(folder / "large.yaml"), YAML(pure=True)
        file.add([answer(number) for number in range(size)])
        saving = typical(lambda turn: file.add([answer(size + turn)]))
        rewriting = typical(lambda _: yaml.dump(yaml.load(file.path), io.StringIO()), 1)

    for label, own, peer, name in (
        ("Feedback on an answer", typing, drawing, "one matplotlib plot"),
        (f"Saving to {size:,} answers", saving, rewriting, "a YAML round trip"),
    ):
        print(f"{label}: {1000 * own:.0f} ms, {own / peer:.3g} times {name} ({1000 * peer:.0f} ms)")
    return int(max(typing, saving) >= LIMIT)


if __name__ == "__main__":
    sys.exit(main())
