"""The bound for several items, against a linear programme over joint priors and a search over all sets."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog

from assurance.inference.bands import BetaShape
from assurance.inference.fault_freeness import FaultFreeness
from assurance.inference.series import Exposed, SeriesProblem, Term, bounds
from assurance.inference.standing import Standing
from assurance.inference.structure import Gate, Leaf, Structure, leaves

A, B, C = map(Leaf, "abc")
PART_TIME = Leaf("b", always=False)


def term(doubt, past, unprobed=0.0, share=1.0):
    standing = Standing(FaultFreeness.from_doubt(doubt), BetaShape(1, 1), past, unprobed=unprobed)
    return Term((Exposed(standing),), share)


def risk(top, terms, future, caps=None):
    return bounds([SeriesProblem(Structure(top), terms, future, caps or {})])[0].risk


def fails(node, failed, idle=()):
    """On one demand. An idle item covers for nothing, but some item must really have failed."""

    def down(node):
        if isinstance(node, Leaf):
            return node.item in failed or node.item in idle, node.item in failed
        inputs = [down(each) for each in node.inputs]
        lost = sum(each for each, _ in inputs) >= node.needed
        return lost, lost and any(really for _, really in inputs)

    return down(node)[1]


def chances_of_outcomes(pfds):
    """Each set of failed items with its chance, if failures are independent, coincide, or avoid each other."""
    size = pfds.shape[1]
    outcomes = np.array(list(product([False, True], repeat=size)))
    yield outcomes, np.where(outcomes, pfds[:, None], 1 - pfds[:, None]).prod(axis=-1)
    # Each item fails on an arc of a circle of demands.
    for starts in (0 * pfds, np.cumsum(pfds, axis=1) - pfds):
        cuts = np.sort(np.hstack([starts % 1, (starts + pfds) % 1, np.tile([0, 1], (len(pfds), 1))]))
        middles = (cuts[:, 1:] + cuts[:, :-1]) / 2
        failed = (middles[..., None] - starts[:, None]) % 1 < pfds[:, None]
        yield outcomes, np.einsum("ap,apo->ao", np.diff(cuts), (failed[:, :, None] == outcomes).all(axis=-1))


def programme(top, terms, future, both_faulty=None, points=9):
    """The largest posterior risk over all joint priors on a grid that give each item its doubt and unprobed share."""
    names, grid = list(terms), np.append(np.geomspace(0.05 / future, 8 / future, points), 1.0)
    states = [
        [
            (0, 0.0),
            *((1, q) for q in grid),
            *[(2, 1.0), (2, grid[-2])] * bool(each.versions[0].standing.unprobed),
        ]
        for each in terms.values()
    ]
    kinds, pfds = np.moveaxis(np.array(list(product(*states))), -1, 0)
    own = np.where(
        kinds == 1, (1 - pfds) ** [each.versions[0].standing.demands for each in terms.values()], 1.0
    )
    shares, atoms = np.array([each.rate for each in terms.values()]), []
    for outcomes, chances in chances_of_outcomes(pfds):
        given = [
            sum(
                np.where(runs, shares, 1 - shares).prod()
                * fails(top, set(np.compress(each & runs, names)), set(np.compress(~runs, names)))
                for runs in outcomes
            )
            for each in outcomes
        ]
        failing = 1 - (1 - np.minimum(chances @ given, 1)) ** future
        # The records are separate, or one holds the others.
        atoms += [(likelihood, likelihood * failing) for likelihood in (own.prod(axis=1), own.min(axis=1))]
    likelihood, gain = np.hstack(atoms)
    kinds, rows = np.tile(kinds, (len(atoms), 1)), []
    for column, each in enumerate(terms.values()):
        doubt, unprobed = each.versions[0].standing.prior.doubt, each.versions[0].standing.unprobed
        rows += [(kinds[:, column] == 1) - doubt * (1 - unprobed), (kinds[:, column] == 2) - doubt * unprobed]
    capped = {} if both_faulty is None else {"A_ub": [(kinds > 0).all(axis=1) - both_faulty], "b_ub": [0]}
    # Charnes and Cooper: scale the prior so that the record has the chance 1.
    found = linprog(-gain, A_eq=[likelihood, *rows], b_eq=[1] + [0] * len(rows), **capped)
    assert found.success
    return -found.fun


@pytest.mark.parametrize(
    "top",
    [
        Gate(1, (A, B, C)),
        Gate(2, (A, B, C)),
        Gate(3, (A, B, C)),
        Gate(1, (A, Gate(2, (B, C)))),
        Gate(2, (Gate(1, (A, C)), Gate(1, (B, C)))),
        Gate(2, (A, A, Gate(1, (B, C)))),
        Gate(1, (A, PART_TIME, C)),
        Gate(2, (A, PART_TIME, C)),
        Gate(1, (C, PART_TIME, Gate(2, (A, PART_TIME)))),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_no_joint_prior_gives_more_risk(top, seed):
    draw = np.random.default_rng(seed)
    terms = {
        each.item: term(
            draw.uniform(0.02, 0.3), draw.integers(300), draw.choice([0, 0.2]), 1.0 if each.always else 0.3
        )
        for each in dict.fromkeys(leaves(top))
    }
    assert programme(top, terms, 100, points=5) <= risk(top, terms, 100) * (1 + 1e-6)


def test_in_series_some_joint_prior_reaches_the_bound():
    top, terms = Gate(1, (A, B)), {"a": term(0.2, 100, unprobed=0.1), "b": term(0.3, 300)}
    reached = programme(top, terms, 100, points=40)
    assert reached == pytest.approx(risk(top, terms, 100), rel=2e-3)
    assert reached > sum(each.versions[0].standing.worst_case(100).risk for each in terms.values())


def test_a_redundant_pair_can_be_worse_than_its_best_channel():
    top, terms = Gate(2, (A, B)), {"a": term(0.1, 100), "b": term(0.6, 100)}
    assert (
        terms["a"].versions[0].standing.worst_case(100).risk
        < programme(top, terms, 100)
        <= risk(top, terms, 100)
    )


@pytest.mark.parametrize("both", [0.001, 0.03])
def test_a_limit_on_the_chance_that_both_are_faulty_holds_even_if_it_falls_on_unprobed_faults(both):
    top, terms = Gate(2, (A, B)), {"a": term(0.1, 300, unprobed=0.1), "b": term(0.2, 200, unprobed=0.1)}
    credited = risk(top, terms, 100, dict.fromkeys("ab", both))
    assert credited == pytest.approx(programme(top, terms, 100, both, points=25), rel=0.1)
    assert programme(top, terms, 100, both) * (1 - 1e-6) <= credited < risk(top, terms, 100)


def drawn_tree(draw, names, depth=2):
    if not depth or draw.random() < 0.25:
        return Leaf(name := str(draw.choice(names)), always=name != "f")
    inputs = tuple(drawn_tree(draw, names, depth - 1) for _ in range(draw.integers(2, 5)))
    return Gate(int(draw.integers(1, len(inputs) + 1)), inputs)


def subsets(names):
    return [set(each) for size in range(len(names) + 1) for each in combinations(names, size)]


@pytest.mark.parametrize("seed", range(40))
def test_the_search_finds_the_cheapest_set_that_meets_every_cut_set(seed):
    draw = np.random.default_rng(seed)
    top = drawn_tree(draw, list("abcde"))
    weights = {each.item: 10 ** draw.uniform(-3, 0) for each in leaves(top)}
    enough = [each for each in subsets(list(weights)) if not fails(top, set(weights) - each)]
    assert Structure(top).cheapest(weights) == min(enough, key=lambda each: sum(map(weights.get, each)))


@pytest.mark.parametrize("seed", range(40))
def test_no_failure_escapes_the_set_while_an_item_is_idle(seed):
    draw = np.random.default_rng(seed)
    top = drawn_tree(draw, list("abcf"))
    weights = {each.item: draw.random() * each.always for each in leaves(top)}
    rest = set(weights) - Structure(top).cheapest(weights)
    assert not fails(top, rest)
    assert not fails(top, rest - {"f"}, idle={"f"})


def with_one_in_series(draw, node, new):
    if isinstance(node, Leaf) or draw.random() < 0.3:
        return Gate(1, (node, new))
    inputs, place = list(node.inputs), draw.integers(len(node.inputs))
    inputs[place] = with_one_in_series(draw, inputs[place], new)
    return Gate(node.needed, tuple(inputs))


@pytest.mark.parametrize("seed", range(40))
def test_adding_an_item_in_series_anywhere_never_helps(seed):
    draw = np.random.default_rng(seed)
    terms = {
        name: term(10 ** draw.uniform(-6, -0.8), 10 ** draw.uniform(0, 8), share=0.2 if name == "f" else 1)
        for name in "abcdefg"
    }
    before = drawn_tree(draw, list("abcdef"))
    after = with_one_in_series(draw, before, drawn_tree(draw, list("afg"), 0))
    old, new = (
        risk(top, {each.item: terms[each.item] for each in leaves(top)}, 1e4) for top in (before, after)
    )
    assert new >= old * (1 - 1e-11)


@pytest.mark.parametrize("doubt", [1e-15, 1e-3, 0.9, 1 - 1e-12])
@pytest.mark.parametrize("past", [0, 1e-3, 1e4, 1e18])
@pytest.mark.parametrize("future", [1e-3, 1, 1e18])
def test_one_item_has_its_own_worst_case(doubt, past, future):
    own = float((one := term(doubt, past)).versions[0].standing.worst_case(future).risk)
    assert own <= risk(A, {"a": one}, future) <= own * (1 + 1e-9)
