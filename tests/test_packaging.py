import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from ruamel.yaml import YAML

from tests import lower_bounds

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def normal(lines):
    return {(canonicalize_name(each.name), each.specifier) for each in map(Requirement, lines)}


def test_the_conda_environment_is_in_step():
    *conda, pip = YAML(typ="safe").load(ROOT / "environment.yml")["dependencies"]
    assert pip["pip"][-1] == "--editable ."
    wanted = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["lab"]]
    # On conda-forge, `typst` is the command, and this is the Python package.
    conda = [line.replace("typst-py", "typst") for line in conda]
    assert normal([*conda, *pip["pip"][:-1]]) == normal(
        [*wanted, "pip", f"python{PROJECT['requires-python']}"]
    )


def test_every_dependency_is_pinned_within_its_range_and_by_no_url():
    text = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    assert not any(sign in text for sign in ("://", "@", "--"))
    pins = [(name, next(iter(specifier))) for name, specifier in normal(text.splitlines())]
    assert {pin.operator for _, pin in pins} == {"=="}
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for name, allowed in normal([*PROJECT["dependencies"], *extras]):
        assert {pin.version in allowed for pinned, pin in pins if pinned == name} == {True}, name


def test_every_dependency_has_a_lower_bound_that_make_lowest_test_installs():
    lowest = dict(normal(lower_bounds.pins(PROJECT)))
    for name, allowed in normal(PROJECT["dependencies"]):
        (bound,), (pin,) = allowed, lowest[name]
        assert (bound.operator, pin.operator, pin.version) == (">=", "==", bound.version)
