"""Released names stay, and every public name is documented."""

import doctest
import inspect
from dataclasses import dataclass, fields
from importlib import import_module

import pytest
from pydantic import BaseModel

from docs import public_names
from docs.public_names import documented_methods, entries, parameters, sections

PUBLIC = {
    name: thing for module in public_names.MODULES for name, thing in public_names.public(module).items()
}

# Add to these lists; never take from them.
RELEASED = {
    "assurance": "Assessment Case InputError assess elicitation example_path load_case load_model methods posterior "
    "read_record studies verify_report views worst_case write_report",
    "assurance.studies": "compare plan sensitivity_study",
    "assurance.views": "ElicitationForm doubts_plot fleet_plot horizon_plot network_plot plan_plot posterior_plot "
    "predictive_plot rate_plot sensitivity_plot trace_plot",
    "assurance.elicitation": "ElicitationRecord Rule calibrated pool questions_for",
    "assurance.methods": "BoundedVariation Category Hypothesis MatrixProduct PieCounts SelfCheck beta_from_moments "
    "beta_from_tests checks_needed corroborate dependability draw_plan estimate_pfd measure_pie monitored_system "
    "pie_sensitivity pointwise_sensitivity premium profile_bound squeeze_play",
}


def described(thing, *headings):
    found = [entry for heading in headings for entry in entries(sections(thing).get(heading, ""))]
    return {name for entry in found if entry.text for name in entry.names}


def omissions(thing, *, needs_example=True):
    """What the docstring of a function or class lacks."""
    parts, names = sections(thing), [each.name for each in parameters(thing)]
    known = described(thing, "Parameters", *(["Attributes"] if inspect.isclass(thing) else []))
    found = [] if parts[""] else ["summary"]
    found += [f"parameter {name}" for name in names if name not in known]
    found += [f"no such parameter: {name}" for name in sorted(described(thing, "Parameters") - set(names))]
    returns = inspect.isfunction(thing) and inspect.signature(thing).return_annotation not in (None, "None")
    if returns and not described(thing, "Returns"):
        found.append("Returns")
    examples = doctest.DocTestParser().get_examples(parts.get("Examples", ""))
    run = [each.source for each in examples if not each.options.get(doctest.SKIP)]
    if needs_example and all(source.startswith(("import ", "from ")) for source in run):
        found.append("example")
    return found + method_omissions(thing)


def method_omissions(thing):
    methods = documented_methods(thing).items()
    return [f"{name}: {each}" for name, method in methods for each in omissions(method, needs_example=False)]


@pytest.mark.parametrize("module", RELEASED)
def test_every_released_name_is_still_public(module):
    assert set(RELEASED[module].split()) <= set(import_module(module).__all__)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_documented(name):
    assert omissions(PUBLIC[name]) == []


def test_the_methods_of_results_are_documented():
    assert [each for result in public_names.result_classes() for each in method_omissions(result)] == []


def test_a_result_of_a_method_or_an_elicitation_describes_its_fields():
    results = {
        result
        for thing in (*PUBLIC.values(), *public_names.result_classes())
        for result in public_names.returned_classes(thing)
        if result.__module__.startswith(("assurance.methods.", "assurance.elicitation."))
        and (inspect.isfunction(thing) or "Attributes" in sections(result))
        and not issubclass(result, BaseModel)
    }
    assert {"Premium", "Optimum", "Panel", "Question"} <= {result.__name__ for result in results}
    missing = [
        f"{result.__name__}.{field.name}"
        for result in results
        for field in fields(result)
        if field.name not in described(result, "Parameters", "Attributes")
    ]
    assert missing == []


def test_an_undocumented_dataclass_or_pydantic_class_is_rejected():
    @dataclass
    class Bare:
        size: int

    class Record(BaseModel):
        size: int

    assert Bare.__doc__
    assert omissions(Bare) == omissions(Record) == ["summary", "parameter size", "example"]


COMPLETE = """Twice a size.

Parameters
----------
size : int
    Any size.

Returns
-------
int
    Twice that.

Examples
--------
>>> twice(1)
2
"""


def test_an_inherited_docstring_is_rejected():
    documented = type("Documented", (), {"__doc__": COMPLETE, "__init__": lambda self, size: None})
    assert omissions(documented) == []
    assert omissions(type("Heir", (documented,), {})) == ["summary", "parameter size", "example"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", []),
        ("Twice a size.", "", ["summary"]),
        ("    Any size.\n", "", ["parameter size"]),
        ("size : int", "length : int", ["parameter size", "no such parameter: length"]),
        ("Returns", "Notes", ["Returns"]),
        ("    Twice that.\n", "", ["Returns"]),
        (">>> twice(1)", "twice(1)", ["example"]),
        ("twice(1)", "twice(1)  # doctest: +SKIP", ["example"]),
        ("twice(1)\n2", "import math", ["example"]),
    ],
)
def test_each_omission_is_named(old, new, expected):
    def twice(size: int) -> int:
        return 2 * size

    twice.__doc__ = COMPLETE.replace(old, new)
    assert omissions(twice) == expected
