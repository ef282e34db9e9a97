"""Starting a case from one of the examples."""

import os
from pathlib import Path

from assurance.errors import InputError, Problem, did_you_mean
from assurance.formats.atomic import write_atomically
from assurance.shipped import shipped

__all__ = ["example_names", "example_path", "init_case"]

_FOR_EDITORS = {
    f"{kind}.yaml": f"# yaml-language-server: $schema=schemas/{kind}.schema.json\n".encode()
    for kind in ("case", "system")
}


def example_names() -> list[str]:
    """The examples that are single cases."""
    return sorted(case.parent.name for case in shipped("data").glob("*/case.yaml"))


def example_path(name: str) -> Path:
    """The case file of an example that comes with the package.

    Parameters
    ----------
    name : str
        "flight-control", "a320", "waymo", "monitored" or "whole-life"; or "pitch-control", which is a system.

    Returns
    -------
    Path
        A file inside the installation. To get a copy that you can edit, run `assurance init`.

    Examples
    --------
    >>> from assurance import example_path
    >>> example_path("a320").name
    'case.yaml'
    """
    known = {
        path.parent.name: path for file in _FOR_EDITORS for path in sorted(shipped("data").glob(f"*/{file}"))
    }
    if name not in known:
        raise InputError.at("example", f"there is no example {name!r}", did_you_mean(name, known))
    return known[name]


def init_case(folder: Path | str, example: str = "flight-control") -> Path:
    """Copy an example, the notebooks and the schemas into `folder`, and return its case file.

    Nothing is overwritten.
    """
    folder = Path(folder)
    sources = {
        folder: filter(Path.is_file, example_path(example).parent.iterdir()),
        folder / "notebooks": shipped("notebooks").glob("*.ipynb"),
        folder / "schemas": shipped("schemas").glob("*.json"),
    }
    copies = {place / path.name: path for place, paths in sources.items() for path in sorted(paths)}
    taken = [path for path in copies if os.path.lexists(path)]
    taken += [place for place in sources if os.path.lexists(place) and not place.is_dir()]
    if taken:
        remedy = "Choose another folder; nothing was written."
        raise InputError(*(Problem(str(path), "already exists", remedy) for path in taken))
    for target, source in copies.items():
        write_atomically(target, _FOR_EDITORS.get(target.name, b"") + source.read_bytes())
    return folder / example_path(example).name
