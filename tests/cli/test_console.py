"""Output on consoles with few characters, and printed commands in each shell."""

import io
import shlex
import sys
from contextlib import suppress
from pathlib import PureWindowsPath

import pytest

from assurance.cli.app import main
from assurance.cli.console import readable_output
from assurance.cli.output import print_text
from assurance.shell import shell_path
from assurance.shipped import shipped


@pytest.fixture
def console(monkeypatch):
    """Standard output and standard error of some work, as a console with this encoding shows them."""

    def shown(encoding, work):
        streams = [io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2)]
        with monkeypatch.context() as patch, suppress(SystemExit):
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            work()
        return [each.buffer.getvalue().decode(encoding).strip() for each in streams]

    return shown


def saying(text):
    def work():
        with readable_output():
            print_text(text)

    return work


@pytest.mark.parametrize(
    ("encoding", "text", "expected"),
    [
        ("cp1252", "A → B, α ≤ 1 − Σ, 2×", "A -> B, alpha <= 1 - Sigma, 2×"),
        ("cp437", "A → B, α ≤ 1 − Σ, 2×", "A -> B, α ≤ 1 - Σ, 2x"),
        ("cp1252", "10⁻¹⁰, 10¹⁰ and m²", "10^-10, 10^10 and m²"),
        ("cp437", "Łukasz Dvořák’s “Œuvre” – ≠", 'Lukasz Dvorák\'s "Oeuvre" - !='),
        ("utf-8", "10⁻⁹ → 合格", "10⁻⁹ → 合格"),
    ],
)
def test_signs_and_letters_are_spelled_out(console, encoding, text, expected):
    assert console(encoding, saying(text)) == [expected, ""]


def test_what_has_no_spelling_is_marked_and_explained(console):
    out, err = console("cp1252", saying("合格 ≮ \udcff"))
    assert out == "?? ? ?"
    assert "PYTHONIOENCODING" in err


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
@pytest.mark.parametrize(
    "arguments",
    [
        ["diff", shipped("data") / "a320", shipped("data") / "flight-control"],
        ["assess", shipped("data") / "monitored"],
        ["elicit", "pool", shipped("data") / "panel" / "synthetic.yaml"],
        ["calc", "--help"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_our_own_signs_are_never_lost(console, encoding, arguments):
    out, err = console(encoding, lambda: main(list(map(str, arguments))))
    assert len(out) > 300
    assert "\\" not in out
    assert err == ""


def test_an_error_about_a_users_text_is_shown(console):
    _, err = console("cp437", lambda: main(["assess", "Řízení→.yaml"]))
    assert err.startswith("error: Rízení->.yaml")


@pytest.mark.parametrize("name", ["plain", "My cases", "Pat's (new) & more; x,y", "-dash", "~", "#1 é"])
def test_the_command_that_init_prints_works(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    line = cli("init", "--example", "waymo", "--", name).out.splitlines()[-1].removeprefix("Next: ")
    # cmd.exe knows only double quotes, and splits or acts on these signs outside them.
    assert not set("".join(line.split('"')[::2])) & set("'&()^,;=<>|")
    assert cli(*shlex.split(line, comments=True)[1:]).status == 0


@pytest.mark.parametrize("name", ["$HOME", "%PATH%", "a`b", "it!", "合格"])
def test_init_names_no_path_that_a_shell_or_the_console_would_change(console, tmp_path, name):
    out, _ = console("cp1252", lambda: main(["init", str(tmp_path / name)]))
    assert out.splitlines()[-1] == "Next, in that folder: assurance assess case.yaml"


def test_a_windows_path_survives_sh():
    path = PureWindowsPath(r"\\server\share\My cases\case.yaml")
    assert list(map(PureWindowsPath, shlex.split(shell_path(path, "CASE")))) == [path]
