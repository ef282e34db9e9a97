"""File names for commands that we print, which must mean the same in cmd.exe, PowerShell and sh."""

import re
from pathlib import PurePath

__all__ = ["shell_path"]

_BARE = re.compile(r"[A-Za-z0-9_./:-]+")
# All three shells know double quotes, but at least one of them still acts on each of these inside them.
_UNQUOTABLE = re.compile(r'["“”„$`%!\\\x00-\x1f]')


def shell_path(path: PurePath | str, placeholder: str) -> str:
    """The path as one argument, or `placeholder` if no spelling works in all three shells.

    >>> from pathlib import PureWindowsPath
    >>> print(shell_path(PureWindowsPath(r"C:\\My cases\\case.yaml"), "CASE"))
    "C:/My cases/case.yaml"
    >>> shell_path("-a/case.yaml", "CASE"), shell_path("$5/case.yaml", "CASE")
    ('./-a/case.yaml', 'CASE')
    """
    # Windows takes forward slashes too, and sh would drop backslashes.
    text = path.as_posix() if isinstance(path, PurePath) else path
    if _UNQUOTABLE.search(text):
        return placeholder
    text = f"./{text}" if text.startswith("-") else text
    return text if _BARE.fullmatch(text) else f'"{text}"'
