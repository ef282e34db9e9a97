"""From the experts' answers to the hazards of the gates.

An answer is a probability in the reference case, averaged over the hidden factors. The hazard h that
reproduces it solves  Σ_s P(s)·(1 − exp(−h·m_s)) = answer,  where m_s is the multiplier in joint state s.
A cluster's doubt may have been elicited for a level instead. It then already holds what that level leaves out, so an
objective of the cluster costs only what it loses beyond that, and doing more than the level asks earns nothing.
The first axis of every array is the batch, and has length 1 where the parameters do not vary.

An indicator with soft evidence leaves a factor favourable with the chance Σ p(state)·exp(−weight·loss(state)).
Minus the log of that is its hazard, so it enters the factor's sum like any other cause.
"""

from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np
from numpy.typing import NDArray

from assurance.inference.fault_freeness import Array
from assurance.network.evidence import Chances
from assurance.network.inputs import FAILED, OBJECTIVE_STATES, SOFT, States
from assurance.network.wiring import Links, Wiring

__all__ = ["Calibration"]


class Calibration:
    def __init__(
        self, wiring: Wiring, values: Mapping[str, float | Array], needed: NDArray[np.bool_] | None = None
    ):
        """`needed` marks the guards whose omission hazard will be used; the rest are left at 0."""
        self.wiring, self._values = wiring, values
        model = wiring.model
        partial, alone, failed, middle = self.columns(
            ["loss.partial", "loss.independence", "loss.failed", "loss.middle"]
        ).T
        zero = np.zeros_like(partial)
        both = partial + alone * (1 - partial)
        self.losses = np.stack([zero, alone, partial, both, zero + 1, failed, middle], axis=1)
        self.leak = self.columns(["leak"])
        self.known_fault = self.hazards(["known_fault"])
        self.argument = self.columns(["doubt.argument"])

        self.weights = self.hazards(f"weight.{cause}" for _, cause in wiring.causes.pairs)
        self.base = self.hazards(f"adverse.{name}" for name in model.factors)[:, None, :]
        for to, by, name in wiring.influences:
            lift = np.outer(wiring.joint[:, by], np.arange(len(model.factors)) == to)
            self.base = self.base + self.hazards([f"weight.{name}"])[:, :, None] * lift
        self.multipliers = self._multipliers()
        """Batch × clusters × joint states."""

        reference = self.joint_given(self._causes(wiring.reference))
        doubts = self.columns(f"doubt.{name}" for name in model.clusters)
        self.residual = _solve(doubts, reference, self.multipliers)
        self.included = np.zeros((1, len(wiring.guards.pairs)))
        """Batch × guards: the loss that the cluster's doubt already holds."""
        for level in filter(None, wiring.references):
            states, at_level = wiring.references[level], np.array(wiring.levels) == level
            solved = _solve(doubts, self.joint_given(self._causes(states)), self.multipliers)
            self.residual = np.where(at_level, solved, self.residual)
            self.included = self.included + self.loss(states, wiring.guards) * at_level[wiring.guards.gates]
        chosen = np.arange(len(wiring.guards.pairs)) if needed is None else np.flatnonzero(needed)
        answers = self.columns(f"omission.{wiring.guards.pairs[index][1]}" for index in chosen)
        solved = _solve(answers, reference, self.multipliers[:, wiring.guards.gates[chosen]])
        self.omissions = np.zeros((len(solved), len(wiring.guards.pairs)))
        self.omissions[:, chosen] = solved
        # Leaving out a test objective also makes weak tests likelier, and the answer already allows for that.
        of_tests = np.array(
            [name in model.clusters[gate].tests for gate, name in wiring.guards.pairs], dtype=bool
        )
        for index in chosen[of_tests[chosen]]:
            omitted = wiring.reference.copy()
            omitted[0, wiring.guards.columns[index]] = OBJECTIVE_STATES.index("open")
            answer = self.columns([f"omission.{wiring.guards.pairs[index][1]}"])
            multipliers = self.multipliers[:, wiring.guards.gates[[index]]]
            self.omissions[:, index] = _solve(answer, self.joint_given(self._causes(omitted)), multipliers)[
                :, 0
            ]

    def columns(self, names: Iterable[str]) -> Array:
        """Batch × names."""
        values = [self._values[name] for name in names]
        table = np.empty((len(values), max((np.size(value) for value in values), default=1)))
        for row, value in zip(table, values, strict=True):
            row[:] = value
        return table.T

    def hazards(self, names: Iterable[str]) -> Array:
        return np.asarray(-np.log1p(-self.columns(names)))

    def loss(self, states: States, links: Links) -> Array:
        """Batch × edges: the share of each input's worth that is lost in its state."""
        places = self.wiring.loss_places
        cells = states[:, links.columns] + links.columns * places.shape[1]
        if links is self.wiring.causes:
            # A flat index cannot count from the end of a row, as SOFT does.
            cells = cells + (states[:, links.columns] == SOFT) * places.shape[1]
        if len(self.losses) == 1:
            return np.asarray(self.losses[0].take(places).take(cells))
        return np.take_along_axis(self.losses, places.take(cells), axis=1)

    def guard_loss(self, states: States) -> Array:
        """Batch × guards: the share of each omission hazard that is added to its cluster."""
        loss = self.loss(states, self.wiring.guards)
        return np.maximum(loss - self.included, 0.0) if any(self.wiring.levels) else loss

    def without_shortfalls(self, states: States) -> Array:
        """Batch × clusters: the hazard of latent faults with these features, if every objective were met."""
        guards = self.wiring.guards
        cluster_present, guard_present = self.wiring.presence(states)
        guarded = (guard_present @ guards.into) / guards.into.sum(axis=0)
        return np.asarray(self.residual * (self.leak * cluster_present + (1 - self.leak) * guarded))

    def sums(self, states: States, chances: Mapping[str, Chances]) -> tuple[Array, Array, Array]:
        """The hazards of latent faults and of known ones, by cluster, and of being adverse, by factor."""
        guards, findings = self.wiring.guards, self.wiring.findings
        _, guard_present = self.wiring.presence(states)
        shortfalls = (self.guard_loss(states) * guard_present * self.omissions) @ guards.into
        latent = self.without_shortfalls(states) + shortfalls
        known = ((states[:, findings.columns] == FAILED) @ findings.into) * self.known_fault
        return latent, known, self._causes(states, chances)

    def by_joint_state(self, states: States, chances: Mapping[str, Chances]) -> tuple[Array, Array]:
        """Each cluster's hazard in each joint state of the factors, and the chance of that state."""
        latent, known, causes = self.sums(states, chances)
        if self.wiring.shared.isdisjoint(chances):
            joint = self.joint_given(causes)
        else:
            joint = self.joint_over(self.possible_causes(states, chances))
        # A fault that is known and unresolved is there whatever the process and the tests are like.
        return latent[:, :, None] * self.multipliers + known[:, :, None], joint

    def possible_causes(self, states: States, chances: Mapping[str, Chances]) -> list[tuple[float, Array]]:
        """The summed hazards of each factor's causes, with the chance that they are so.

        There is one entry for each joint state of the uncertain indicators that cause several factors.
        """
        possible = [(1.0, states)]
        for name in (each for each in chances if each in self.wiring.shared):
            column, known = self.wiring.inputs.column[name], self.wiring.inputs.states[name]
            before, possible = possible, []
            for (weight, rows), (state, chance) in product(before, enumerate(chances[name].over(known))):
                settled = rows.copy()
                settled[settled[:, column] == SOFT, column] = state
                possible.append((weight * chance, settled))
        return [(weight, self._causes(rows, chances)) for weight, rows in possible]

    def joint_over(self, possible: Iterable[tuple[float, Array]]) -> Array:
        """`joint_given`, averaged over `possible_causes`."""
        return np.asarray(sum(chance * self.joint_given(causes) for chance, causes in possible))

    def joint_given(self, causes: Array) -> Array:
        """Batch × joint states of the factors, from the summed hazards of each factor's causes."""
        chance = np.ones((len(self.wiring.joint), max(len(self.base), len(causes))))
        # With the batch as the last axis, each step runs over one long row.
        for index, states in enumerate(self.wiring.joint.T):
            log_favourable = np.broadcast_to(-self.base[:, :, index].T - causes[:, index], chance.shape)
            chance[states] *= -np.expm1(log_favourable[states])
            chance[~states] *= np.exp(log_favourable[~states])
        return chance.T

    def cause_hazards(self, states: States, chances: Mapping[str, Chances]) -> Array:
        """Batch × edges: the hazard that each cause adds to its factor."""
        wiring, links = self.wiring, self.wiring.causes
        hazards = self.loss(states, links) * self.weights
        for edge, (_, name) in enumerate(links.pairs if chances else ()):
            if name in chances:
                column, known = links.columns[edge], wiring.inputs.states[name]
                by_state = self.losses[:, wiring.loss_places[column, : len(known)]] * self.weights[:, [edge]]
                soft = -np.log1p(np.expm1(-by_state) @ chances[name].over(known))
                hazards[:, edge] = np.where(states[:, column] == SOFT, soft, hazards[:, edge])
        return np.asarray(hazards)

    def _causes(self, states: States, chances: Mapping[str, Chances] | None = None) -> Array:
        return np.asarray(self.cause_hazards(states, chances or {}) @ self.wiring.causes.into)

    def _multipliers(self) -> Array:
        model = self.wiring.model
        multipliers = np.ones((1, len(model.clusters), len(self.wiring.joint)))
        for (name, factor), adverse in zip(model.factors.items(), self.wiring.joint.T, strict=True):
            if factor.acts_on == "faults":
                scale = np.where(adverse, self.columns([f"effect.{name}"]), 1.0)[:, None, :]
            else:
                strength = np.where(adverse, self.columns(["weak_tests.catch"]), 1.0)[:, None, :]
                scale = 1 - self.columns(f"catch.{each}" for each in model.clusters)[:, :, None] * strength
            multipliers = multipliers * scale
        return multipliers


def _solve(answers: Array, joint: Array, multipliers: Array) -> Array:
    """Newton's method on −log Σ P(s)·exp(−h·m_s), which is concave: from below it cannot overshoot."""
    target, weighted = -np.log1p(-answers), joint[:, None, :] * multipliers
    hazard: Array = target / weighted.sum(axis=-1)
    for _ in range(200):
        exponent = -hazard[:, :, None] * multipliers
        survives = np.exp(exponent)
        clean = np.einsum("bks,bs->bk", survives, joint)
        faulty = -np.einsum("bks,bs->bk", np.expm1(exponent), joint)
        reached = np.where(faulty < 0.5, -np.log1p(-np.minimum(faulty, 0.5)), -np.log(clean))
        step = (target - reached) * clean / np.einsum("bks,bks->bk", survives, weighted)
        hazard = hazard + step
        if np.all(np.abs(step) <= 1e-7 * hazard):
            return np.asarray(hazard)
    raise ArithmeticError("the calibration did not converge")
