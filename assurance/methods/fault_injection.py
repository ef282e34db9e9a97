"""PIE counts for a Python function: a working example of the method, not a qualified tool.

The locations are the function's assignments, conditions, `range` loops and returns. At each, small faults
are planted one at a time, and every input is run with and without the fault. The state is infected if the
values computed at the location differ, and the infection propagates if the result does.
"""

import ast
import copy
import inspect
import pickle
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import numpy as np

from assurance.errors import InputError
from assurance.methods.pie import PieCounts

__all__ = ["measure_pie"]

# The operator that replaces each. None becomes * or **, since in a loop those could make a number too large to hold.
_SWAPS: dict[type[ast.AST], type[Any]] = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Add, ast.Div: ast.Sub, ast.Pow: ast.Add},
    **{ast.FloorDiv: ast.Mod, ast.Mod: ast.FloorDiv, ast.And: ast.Or, ast.Or: ast.And},
    **{ast.Lt: ast.Gt, ast.LtE: ast.GtE, ast.Gt: ast.Lt, ast.GtE: ast.LtE},
    **{ast.Eq: ast.NotEq, ast.NotEq: ast.Eq},
}


class _Runaway(BaseException):
    """A fault has made a loop endless. No `except Exception` in the function may catch this."""


@dataclass(frozen=True)
class _Run:
    result: Any
    values: dict[int, list[Any]]
    steps: int
    error: BaseException | None


def measure_pie(function: Callable[..., Any], inputs: Iterable[Any]) -> list[PieCounts]:
    """Plant small faults in a Python function, one at a time, and count how often each shows.

    Faults go into assignments, conditions, `range` loops and returns. A crash or an endless loop counts as a
    failure. This shows the method; it is not a qualified tool.

    Parameters
    ----------
    function : function
        A plain `def` with no decorator, whose source Python can find. It must be deterministic and change
        nothing outside itself, since faulty copies of it are run.
    inputs : iterable
        Drawn from the operational profile. Each is a tuple of arguments, or a single argument.

    Returns
    -------
    list of PieCounts
        One for each planted fault, for `pie_sensitivity` or `pointwise_sensitivity`.

    Examples
    --------
    >>> from assurance.methods import measure_pie
    >>> def double(x):
    ...     return x + x
    >>> [(each.fault, each.propagated) for each in measure_pie(double, [0, 1, 2])]
    [('wrong value', 3), ('x - x', 2)]

    References
    ----------
    Hamlet, "Predicting dependability by testing" (1995), section 2.4.1.
    """
    tree, first_line = _parsed(function)
    calls = [each if isinstance(each, tuple) else (each,) for each in inputs]
    if not calls:
        raise InputError.at("inputs", "there is none")
    original = _Instrumented(function, tree)
    expected = [original.run(call) for call in calls]
    for number, (call, run) in enumerate(zip(calls, expected, strict=True), start=1):
        if run.error:
            raise InputError.at(f"input {number}", f"the function raises {run.error!r}") from run.error
        again = original.run(call)
        if not _same((run.result, run.values), (again.result, again.values)):
            raise InputError.at(f"input {number}", "two runs differ, so a fault's effect cannot be told")

    counts = []
    for index, (statement, field) in enumerate(_locations(tree)):
        for name, fault in _faults(getattr(statement, field), is_condition=field == "test"):
            faulty = _Instrumented(function, tree, (index, fault))
            executed = infected = propagated = 0
            for call, good in zip(calls, expected, strict=True):
                if index in good.values:
                    bad = faulty.run(call, most_steps=1000 + 20 * good.steps)
                    failed = bad.error is not None or not _same(bad.result, good.result)
                    executed += 1
                    infected += failed or not _same(bad.values.get(index), good.values[index])
                    propagated += failed
            location = f"line {first_line + statement.lineno - 1}"
            counts.append(PieCounts(location, len(calls), executed, infected, propagated, fault=name))
    return counts


def _parsed(function: Callable[..., Any]) -> tuple[ast.FunctionDef, int]:
    refusal = InputError.at("function", "must be a plain `def` with its source at hand, and no decorator")
    if not inspect.isfunction(function) or inspect.isgeneratorfunction(function):
        raise refusal
    try:
        lines, first_line = inspect.getsourcelines(function)
        tree = ast.parse(textwrap.dedent("".join(lines))).body[0]
    except (OSError, SyntaxError):
        raise refusal from None
    if not isinstance(tree, ast.FunctionDef) or tree.decorator_list or tree.name != function.__name__:
        raise refusal
    return tree, first_line


def _locations(tree: ast.AST) -> list[tuple[ast.stmt, str]]:
    """Each statement that computes a value, and the field that holds its expression."""
    locations: list[tuple[ast.stmt, str]] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign | ast.AugAssign | ast.AnnAssign | ast.Return) and node.value:
            locations.append((node, "value"))
        elif isinstance(node, ast.If | ast.While):
            locations.append((node, "test"))
        elif isinstance(node, ast.For) and ast.unparse(node.iter).startswith("range("):
            locations.append((node, "iter"))
    return sorted(locations, key=lambda each: (each[0].lineno, each[0].col_offset))


def _faults(expression: ast.expr, *, is_condition: bool) -> Iterator[tuple[str, ast.expr]]:
    """The value made wrong outright, then each operator swapped and each number raised by one."""
    if is_condition:
        yield "negated", ast.UnaryOp(ast.Not(), expression)
    else:
        yield "wrong value", ast.Call(ast.Name("_pie_spoil", ast.Load()), [expression], [])
    for position in range(len(list(ast.walk(expression)))):
        mutant = copy.deepcopy(expression)
        node = list(ast.walk(mutant))[position]
        if isinstance(node, ast.BinOp | ast.BoolOp) and type(node.op) in _SWAPS:
            node.op = _SWAPS[type(node.op)]()
        elif isinstance(node, ast.Compare) and type(node.ops[0]) in _SWAPS:
            node.ops[0] = _SWAPS[type(node.ops[0])]()
        elif isinstance(node, ast.Constant) and type(node.value) in (int, float):
            node.value = _spoil(node.value)
        else:
            continue
        yield ast.unparse(mutant), mutant


def _spoil(value: Any) -> Any:
    if isinstance(value, bool | np.bool_):
        return not value
    if isinstance(value, range | list | tuple | str) and value:
        return value[:-1]
    try:
        return value + 1
    except TypeError:
        return 0 if value is None else None


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return _same(np.asarray(one).tolist(), np.asarray(other).tolist())
    kind: Any = type(one)
    if kind is type(other) and kind.__eq__ is vars(object)["__eq__"] and one is not other:
        # The class defines no `==`, so two copies would never be equal. Compare their contents instead.
        return bool(_state(one) == _state(other))
    return bool(one == other or (one != one and other != other))


def _state(value: Any) -> Any:
    try:
        return pickle.dumps(value)
    except (pickle.PicklingError, TypeError, AttributeError):
        return repr(getattr(value, "__dict__", None))


class _Instrumented:
    """A copy of the function that records the value at every location, with at most one fault in it."""

    def __init__(
        self, function: Any, tree: ast.FunctionDef, fault: tuple[int, ast.expr] | None = None
    ) -> None:
        tree = copy.deepcopy(tree)
        for index, (statement, field) in enumerate(_locations(tree)):
            value = copy.deepcopy(fault[1]) if fault and fault[0] == index else getattr(statement, field)
            if field == "test":
                # `not not x` records only whether the condition holds.
                value = ast.UnaryOp(ast.Not(), ast.UnaryOp(ast.Not(), value))
            probe = ast.Call(ast.Name("_pie_probe", ast.Load()), [ast.Constant(index), value], [])
            setattr(statement, field, probe)
        module = compile(ast.fix_missing_locations(ast.Module([tree], [])), "<planted fault>", "exec")
        # Taking the code without running the `def` leaves its defaults and annotations unevaluated.
        code = [each for each in module.co_consts if inspect.iscode(each) and each.co_name == tree.name][-1]
        names = {**function.__globals__, **inspect.getclosurevars(function).nonlocals}
        self._function = FunctionType(code, names, argdefs=function.__defaults__)
        self._function.__kwdefaults__ = function.__kwdefaults__
        names.update({"_pie_probe": self._probe, "_pie_spoil": _spoil})
        if names.get(tree.name) is function:
            names[tree.name] = self._function

    def run(self, call: Sequence[Any], most_steps: float = float("inf")) -> _Run:
        self._values: dict[int, list[Any]] = {}
        self._steps, self._most_steps = 0, most_steps
        try:
            with np.errstate(all="ignore"):
                return _Run(self._function(*copy.deepcopy(call)), self._values, self._steps, None)
        except (Exception, _Runaway) as error:
            return _Run(None, self._values, self._steps, error)

    def _probe(self, index: int, value: Any) -> Any:
        self._steps += 1
        if self._steps > self._most_steps:
            raise _Runaway
        changeable = isinstance(value, list | dict | set | np.ndarray)
        self._values.setdefault(index, []).append(copy.copy(value) if changeable else value)
        return value
