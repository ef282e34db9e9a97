"""Prints where each function, class and module of every loaded library comes from. Run it as a script.

library_state.py run CODE ARGUMENT...    after running the code
library_state.py import MODULE...        after importing those modules and nothing else
"""

import importlib
import json
import sys
from contextlib import suppress
from functools import partial
from types import FunctionType, ModuleType


def origin(value):
    """None for data, which a library may change as it works."""
    kind = type(value)
    if kind is FunctionType:
        return f"{value.__globals__.get('__name__')}:{value.__code__.co_qualname}"
    if kind is partial:
        return origin(value.func)
    if issubclass(kind, type):
        return f"{value.__module__}:{value.__qualname__}"
    if issubclass(kind, ModuleType):
        return f"{value.__name__}:module"
    return f"{kind.__module__}:{kind.__qualname__}" if callable(value) else None


def state():
    names = {}
    modules = {
        name: module
        for name, module in sys.modules.copy().items()
        if name.partition(".")[0] not in ("assurance", "__main__", "__mp_main__")
    }
    for name, module in modules.items():
        for key, value in vars(module).copy().items():
            names[f"{name}.{key}"] = origin(value)
            if issubclass(type(value), type) and value.__module__ == name:
                names |= {f"{name}.{key}.{member}": origin(each) for member, each in vars(value).items()}
    names["sys.meta_path"] = " ".join(origin(each) or origin(type(each)) for each in sys.meta_path)
    return {"modules": list(modules), "names": {name: each for name, each in names.items() if each}}


if __name__ == "__main__":
    if sys.argv.pop(1) == "run":
        try:
            exec(sys.argv.pop(1), {"__name__": "assurance.test"})
        except SystemExit as stop:
            if stop.code:
                raise
    else:
        for name in sys.argv[1:]:
            # Some entries of `sys.modules` are made by another module, and cannot be imported by name.
            with suppress(ImportError):
                importlib.import_module(name)
    print(json.dumps(state()))
