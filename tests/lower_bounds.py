"""Print each lower bound in pyproject.toml as an exact pin, for `make lowest-test`."""

import tomllib
from pathlib import Path


def pins(project):
    extras = [line for lines in project["optional-dependencies"].values() for line in lines]
    return [line.replace(">=", "==") for line in (*project["dependencies"], *extras) if ">=" in line]


if __name__ == "__main__":
    text = (Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8")
    print(*pins(tomllib.loads(text)["project"]), sep="\n")
