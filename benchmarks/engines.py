"""Our evaluation beside pyAgrum and pgmpy, on the same DO-178C network and the same scenarios.

    python benchmarks/engines.py

pyAgrum keeps one LazyPropagation engine with its target set, on one thread, and is told only of the
evidence that differs from the scenario before. pgmpy keeps one VariableElimination engine. All times are
CPU times, without imports or the building of a network. The exit status is 1 if the answers differ or a
target is missed.
"""

import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pyagrum

from assurance import assess, load_case
from assurance.case.variants import with_states
from assurance.network.bridge import to_pgmpy
from assurance.network.evaluation import Network
from assurance.network.inputs import States
from assurance.shipped import shipped
from assurance.studies.sensitivity.global_studies import sobol

BATCH, FOR_PYAGRUM, FOR_PGMPY = 100_000, 200, 200
AGREEMENT = 1e-12
SHORT_ROUNDS = 20
"""For work of a fraction of a second, which other load on the machine disturbs most."""


def timed(work: Callable[[], Any], rounds: int = 3) -> tuple[float, Any]:
    """The least CPU time of some rounds, and the answer."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return min(times), answer


class Agrum:
    def __init__(self, network: Network, states: States) -> None:
        self.net = pyagrum.BayesNet()
        nodes = network.nodes()
        for node in nodes:
            self.net.add(pyagrum.LabelizedVariable(node.name, "", list(node.states)))
            # pyAgrum's tables run fastest in the parent that was added first.
            for parent in reversed(node.parents):
                self.net.addArc(parent, node.name)
            self.net.cpt(node.name).fillWith(node.table.ravel().tolist())
        self.inputs = [self.net.idFromName(node.name) for node in nodes[: len(states)]]
        self.engine = pyagrum.LazyPropagation(self.net)
        self.engine.setNumberOfThreads(1)
        self.engine.addTarget("fault_free")
        for node, state in zip(self.inputs, states.tolist(), strict=True):
            self.engine.addEvidence(node, state)
        self.engine.makeInference()
        self.last = states

    def doubts(self, scenarios: States) -> list[float]:
        found = []
        for row in scenarios:
            for column in np.flatnonzero(row != self.last):
                self.engine.chgEvidence(self.inputs[column], int(row[column]))
            self.last = row
            self.engine.makeInference()
            found.append(self.engine.posterior("fault_free")[1])
        return found


def scenarios(network: Network, today: States, changes: int) -> States:
    """Today's evidence with this many inputs, chosen at random, each put in another state."""
    random, sizes = np.random.default_rng(changes), network.wiring.sizes
    rows = np.tile(today, (BATCH, 1))
    for _ in range(changes):
        columns = random.integers(len(sizes) - len(network.model.features), size=BATCH)
        rows[np.arange(BATCH), columns] = (today[columns] + random.integers(1, sizes[columns])) % sizes[
            columns
        ]
    return rows


def main() -> int:
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        from pgmpy.inference import VariableElimination

    case = load_case(shipped("data") / "flight-control")
    network = case.development.network
    today = network.inputs.encode(case.development.evidence)
    agrum, pgmpy = Agrum(network, today), VariableElimination(to_pgmpy(network.nodes()))
    print(f"{network.model.name}: {len(network.nodes())} nodes, of which {len(today)} are observed")
    passed, differences = [], []

    def report(what: str, ours: float, peer: str, theirs: float, target: float | None) -> None:
        ratio = theirs / ours
        passed.append(target is None or ratio >= target)
        verdict = "" if target is None else f" (target {target:g}: {'met' if passed[-1] else 'MISSED'})"
        print(f"{what}: {ours * 1e3:.4g} ms, {peer} {theirs * 1e3:.4g} ms, ratio {ratio:,.1f}{verdict}")

    for changes in (20, 1):
        rows = scenarios(network, today, changes)
        batch, doubts = timed(lambda rows=rows: network.evaluate_batch(rows).prior.doubt, SHORT_ROUNDS)
        theirs, answers = timed(lambda rows=rows: agrum.doubts(rows[:FOR_PYAGRUM]), SHORT_ROUNDS)
        differences.append(np.abs(doubts[:FOR_PYAGRUM] - answers).max())
        batch, theirs = batch / BATCH, theirs / FOR_PYAGRUM
        report(f"Batched scenario, inputs changed: {changes}", batch, "pyAgrum", theirs, 300)

    # The rest uses single changes, which suit an engine that updates in place best.
    evidence = [with_states(case, row).development.evidence for row in rows[:FOR_PGMPY]]
    single, answers = timed(lambda: [network.evaluate(each).prior.doubt for each in evidence], SHORT_ROUNDS)
    differences.append(np.abs(doubts[:FOR_PGMPY] - answers).max())
    report("Single query", single / FOR_PGMPY, "pyAgrum", theirs, 1)

    findings = [network.findings(each) for each in evidence]
    queries, answers = timed(
        lambda: [pgmpy.query(["fault_free"], each, show_progress=False).values[1] for each in findings], 1
    )
    differences.append(np.abs(doubts[:FOR_PGMPY] - answers).max())
    report("Batched scenario", batch, "pgmpy", queries / FOR_PGMPY, None)
    report("Single query", single / FOR_PGMPY, "pgmpy", queries / FOR_PGMPY, None)

    assessment = assess(case)
    sobol(assessment, samples=8)
    ours, study = timed(lambda: sobol(assessment, samples=1024), 2)
    what = f"Sobol study of {study.evaluations:,} whole-chain evaluations, with its analysis"
    report(what, ours, f"{FOR_PGMPY} pgmpy queries", queries, 1)

    largest = np.max(differences)
    print(f"Largest difference between the engines: {largest:.1e} (allowed {AGREEMENT:g})")
    return int(not (all(passed) and largest <= AGREEMENT))


if __name__ == "__main__":
    sys.exit(main())
