"""Exact evaluation of the network, for one case or a batch of them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from assurance.errors import InputError, did_you_mean
from assurance.inference.bands import Bands
from assurance.inference.fault_freeness import Array, FaultFreeness, Real, same_shape
from assurance.network.calibration import Calibration
from assurance.network.definition import ARGUMENT, Model
from assurance.network.evidence import Chances, Evidence
from assurance.network.found_faults import given_faults, unexplained_joints
from assurance.network.inputs import SOFT, States
from assurance.network.parameters import kind_of
from assurance.network.scaling import scaled_model, scaling_of
from assurance.network.tables import Node, build_nodes, node_name
from assurance.network.wiring import Wiring

__all__ = ["Evaluation", "Network"]

_CHUNK = 1024
_CACHED_CELLS = 100_000
"""Scenarios × inputs in a chunk whose arrays still fit in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The network's answers: floats for one case, arrays for a batch."""

    model: Model
    prior: FaultFreeness
    clusters: dict[str, Real]
    """The doubt of each cluster, and the argument doubt."""
    adverse: dict[str, Real]
    """The chance that each factor is in its adverse state."""
    weak_if_faulty: Real
    """The chance that the tests were weak, given a fault."""
    shift: Real

    @property
    def summed_doubt(self) -> Real:
        """The bound on the doubt that needs no independence between the clusters."""
        return np.minimum(sum(self.clusters.values()), 1.0)

    @cached_property
    def sizes(self) -> tuple[Bands, Bands, Bands]:
        """The pfd if faulty: for this evidence, after thorough tests, and after weak tests."""
        thorough = self.model.fault_size.bands
        weak, share = thorough.shifted(self.shift), np.asarray(self.weak_if_faulty)[..., None]
        return Bands(thorough.edges, (1 - share) * thorough.weights + share * weak.weights), thorough, weak

    @property
    def fault_size(self) -> Bands:
        return self.sizes[0]

    @property
    def belief(self) -> FaultFreeness:
        """The name that release 1.0.0 gave to `prior`."""
        return self.prior


class Network:
    """A model, calibrated and ready to be asked."""

    def __init__(self, model: Model) -> None:
        self.stated = model
        """The model as it was given. `model` has its causes scaled up to its answer for all of them together."""
        self.scaling = None if model.missing else scaling_of(model)
        self.model = model = scaled_model(model, self.scaling)
        self.wiring = Wiring(model)
        self.inputs = self.wiring.inputs
        self.values: dict[str, float] = {name: each.value for name, each in model.parameters.items()}
        self.calibration = Calibration(self.wiring, self.values)

    def evaluate(
        self, evidence: Evidence, parameters: Mapping[str, float] | None = None, found: Collection[str] = ()
    ) -> Evaluation:
        """One case, with `parameters` in place of the model's own values.

        `found` names clusters in which a fault was found and removed. That makes the adverse factors likelier,
        and no shortfall explains it away: see `found_faults`.
        """
        table, shift = self._table(
            self.inputs.encode(evidence)[None, :], parameters or {}, found, evidence.chances
        )
        return self._evaluation(table[0].tolist(), shift)

    def evaluate_batch(
        self,
        states: ArrayLike,
        parameters: Mapping[str, ArrayLike] | None = None,
        found: Collection[str] = (),
        chances: Mapping[str, Chances] | None = None,
    ) -> Evaluation:
        """Many scenarios at once.

        `states` has rows from `inputs.encode`, and `parameters` has one value, or one for each scenario.
        A single row serves every scenario. The network is calibrated anew for each set of parameters.
        `chances` are those of the evidence, for the indicators that a row has as `SOFT`.
        """
        rows = np.atleast_2d(states)
        if rows.ndim != 2 or rows.shape[1] != len(self.wiring.sizes) or rows.dtype.kind not in "iu":
            raise InputError.at(
                "states", f"needs rows of {len(self.wiring.sizes)} integers, one for each input"
            )
        chances = chances or {}
        least = [SOFT if name in chances else 0 for name in self.inputs.states]
        if rows.size and np.any((rows.min(axis=0) < least) | (rows.max(axis=0) >= self.wiring.sizes)):
            raise InputError.at("states", "holds a state that its input does not have")
        table, shift = self._table(rows.astype(np.int8, copy=False), parameters or {}, found, chances)
        return self._evaluation(list(table.T), shift)

    def clusters_if_faulty(self, evidence: Evidence) -> dict[str, Array]:
        """The chance that each cluster holds a fault if some cluster does: after thorough tests, and weak."""
        states, fit = self.inputs.encode(evidence)[None, :], self.calibration
        argument = np.full((1, len(self.wiring.joint)), -np.log1p(-fit.argument[0, 0]))
        clusters, joint = fit.by_joint_state(states, evidence.chances)
        hazard = np.vstack([clusters[0], argument])
        tests = joint.T * np.column_stack([1 - self.wiring.weak, self.wiring.weak])
        faulty = -np.expm1(-hazard.sum(axis=0)) @ tests
        chances = -np.expm1(-hazard) @ tests / np.where(faulty > 0, faulty, 1.0)
        return dict(zip([*self.model.clusters, ARGUMENT], chances, strict=True))

    def nodes(self, evidence: Evidence | None = None) -> list[Node]:
        """Every node with its table, parents first.

        With `evidence`, the input nodes are fixed to it, and a plain query gives that case's answers.
        Without, they are uniform placeholders, and every query must observe all of them: see `findings`.
        """
        return build_nodes(self.calibration, evidence)

    def findings(self, evidence: Evidence) -> dict[str, str]:
        """The evidence as node → state, for a query of `nodes()`. Soft evidence is left out."""
        row = zip(self.inputs.states.items(), self.inputs.encode(evidence), strict=True)
        return {node_name(name): states[index] for (name, states), index in row if index != SOFT}

    def _table(
        self,
        states: States,
        parameters: Mapping[str, ArrayLike],
        faulty_clusters: Collection[str],
        chances: Mapping[str, Chances],
    ) -> tuple[Array, Real]:
        changed = {name: np.asarray(value, dtype=float) for name, value in parameters.items()}
        for name, value in changed.items():
            if name not in self.values:
                raise InputError.at(name, "the model has no such parameter", did_you_mean(name, self.values))
            if not kind_of(name).allows(value):
                raise InputError.at(name, f"must be {kind_of(name).allowed}")
        same_shape(states=states[:, 0], **changed)
        (size,) = np.broadcast_shapes((len(states),), *(value.shape for value in changed.values()))
        table = np.empty((size, 4 + len(self.model.clusters) + len(self.model.factors)))
        # A calibration has a fixed cost for each parameter, which a small chunk would not repay.
        chunk = _CHUNK if changed else min(_CHUNK, 1 + _CACHED_CELLS // states.shape[1])
        for start in range(0, size, chunk):
            part = slice(start, start + chunk)
            rows, calibration = states[part] if len(states) > 1 else states, self.calibration
            if changed:
                values = {name: value[part] if value.size > 1 else value for name, value in changed.items()}
                needed = np.asarray(calibration.loss(rows, self.wiring.guards).any(axis=0))
                calibration = Calibration(self.wiring, {**self.values, **values}, needed)
            self._eliminate(rows, calibration, faulty_clusters, chances, table[part])
        return table, changed.get("weak_tests.shift", self.values.get("weak_tests.shift", 0.0))

    def _eliminate(
        self,
        states: States,
        fit: Calibration,
        faulty_clusters: Collection[str],
        chances: Mapping[str, Chances],
        out: Array,
    ) -> None:
        hazard, joint = fit.by_joint_state(states, chances)
        found = [index for index, name in enumerate(self.model.clusters) if name in faulty_clusters]
        joint = given_faults(joint, hazard[:, found])
        total = np.einsum("bcs->bs", hazard) - np.log1p(-fit.argument)
        free, faulty, by_cluster = np.exp(-total), -np.expm1(-total), 0.0 - np.expm1(-hazard)
        split = 3 + len(self.model.clusters)
        p_nf, doubt, clusters, adverse = out[:, 0], out[:, 1], out[:, 3:split], out[:, split + 1 :]

        p_nf[:] = np.einsum("bs,bs->b", joint, free)
        doubt[:] = np.einsum("bs,bs->b", joint, faulty)
        clusters[:] = np.einsum("bcs,bs->bc", by_cluster, joint)
        adverse[:] = joint @ self.wiring.joint
        out[:, 2] = (joint * faulty) @ self.wiring.weak / doubt
        out[:, split] = fit.argument[:, 0]
        for other in unexplained_joints(fit, states, chances, found):
            np.minimum(p_nf, np.einsum("bs,bs->b", other, free), out=p_nf)
            np.maximum(doubt, np.einsum("bs,bs->b", other, faulty), out=doubt)
            np.maximum(clusters, np.einsum("bcs,bs->bc", by_cluster, other), out=clusters)
            np.maximum(adverse, other @ self.wiring.joint, out=adverse)
        np.minimum(out, 1.0, out=out)

    def _evaluation(self, columns: list[Real], shift: Real) -> Evaluation:
        p_nf, doubt, weak, *rest = columns
        names = [*self.model.clusters, ARGUMENT]
        clusters = dict(zip(names, rest[: len(names)], strict=True))
        adverse = dict(zip(self.model.factors, rest[len(names) :], strict=True))
        return Evaluation(self.model, FaultFreeness(p_nf, doubt), clusters, adverse, weak, shift)
