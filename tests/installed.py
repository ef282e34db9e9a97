"""Install from a wheel and from a git URL, outside the checkout, and use the result: `make wheel-test`."""

import json
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def use(tools, folder):
    def run(program, *arguments):
        done = subprocess.run([tools / program, *arguments], cwd=folder, check=True, stdout=subprocess.PIPE)
        return done.stdout.decode()

    folder.mkdir()
    package = Path(run("python", "-c", "import assurance; print(assurance.__file__)").strip()).parent
    assert package.is_relative_to(tools.parent), package
    assert (package / "py.typed").is_file()
    run("assurance", "init", ".")
    assert json.loads(run("assurance", "assess", "case.yaml", "--json"))["verdict"] == "supported"
    for name, sampling in (
        ("report.html", "--sample"),
        ("report.pdf", "--no-sample"),
        ("report.docx", "--no-sample"),
    ):
        run("assurance", "report", "case.yaml", "-o", name, sampling)
    run("assurance", "explore", "case.yaml", "-o", "explorer.html")
    run("assurance", "verify", "report.pdf", "case.yaml")
    notebooks = sorted((folder / "notebooks").glob("*.ipynb"))
    assert [path.name for path in notebooks] == sorted(
        path.name for path in (ROOT / "notebooks").glob("*.ipynb")
    )
    run("jupyter-execute", *notebooks)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        scratch = Path(scratch).resolve()
        # The wheel is built from the source archive, so that checks both.
        subprocess.run(
            [sys.executable, "-m", "build", "-o", scratch, ROOT], check=True, stdout=subprocess.DEVNULL
        )
        (wheel,) = scratch.glob("*.whl")
        venv.create(scratch / "env", with_pip=True)
        tools = scratch / "env" / "bin"
        pip = [tools / "python", "-m", "pip", "--quiet"]
        for name, source in (("wheel", f"{wheel}[lab]"), ("git", f"git+{ROOT.as_uri()}")):
            subprocess.run(
                [*pip, "install", "-c", ROOT / "constraints.txt", source],
                check=True,
            )
            use(tools, scratch / name)
            subprocess.run([*pip, "uninstall", "--yes", "bbn-assurance"], check=True)
            print(f"Installed from {name}: init, assess, report, explore, verify and the notebooks work.")


if __name__ == "__main__":
    main()
