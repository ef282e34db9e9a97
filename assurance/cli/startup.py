"""Starting quickly in a process of our own. A program that imports the package gets none of this.

Most of a short command's time goes on code that the libraries import and the command never uses. Each shortcut here
puts such code off until one of its names is used.
"""

import atexit
import dataclasses
import gc
import os
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from threading import RLock
from types import ModuleType
from typing import Any

__all__ = ["Deferral", "prepare"]

_NUMPY_PARTS = ("char", "ctypeslib", "f2py", "ma", "polynomial", "random", "rec", "strings", "testing")
_STANDARD = ("hashlib", "pydoc", "secrets")
_PLUGINS = "pydantic.plugin._loader"
# These bring in SciPy's support for other array libraries. They are private, so they are put off only in the
# releases whose source we have read.
_SCIPY_READ = ("1.17.", "1.18.")
_BACKENDS = "scipy.special._support_alternative_backends"
_FUNCTIONS = {
    "scipy.special._logsumexp": ("log_softmax", "logsumexp", "softmax"),
    "scipy.special._spherical_bessel": ("spherical_in", "spherical_jn", "spherical_kn", "spherical_yn"),
}
# A report's check needs only `pgmpy.factors.discrete`. The package round it imports scikit-learn and `scipy.stats`.
_FACTORS = "pgmpy.factors"
# Not `exclusive`, which we may hold while we wait for a library's own threads.
_running = RLock()


def prepare(arguments: Sequence[str]) -> None:
    reporting = bool(arguments) and arguments[0] == "report"
    # Starting up makes many objects and no garbage, and ending the process frees them anyway.
    gc.set_threshold(1_000_000 if reporting else 200_000)
    atexit.register(gc.freeze)
    # Our matrices are too small for threads to pay.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.meta_path.insert(0, Deferral(*_STANDARD, _PLUGINS, _BACKENDS, *_FUNCTIONS, *[_FACTORS] * reporting))
    # Until 3.13, Python compiles each method of each dataclass on its own, and few of them are ever called.
    if sys.version_info < (3, 13):
        vars(dataclasses)["_create_fn"] = partial(_method, vars(dataclasses)["_create_fn"])
    if len(arguments) > 1:
        import numpy

        # SciPy asks NumPy for every one of its parts, a Fortran parser included.
        for name in _NUMPY_PARTS:
            vars(numpy).setdefault(name, _stand_in(f"numpy.{name}"))


def _method(create: Callable[..., Any], name: str, *source: Any, **names: Any) -> Any:
    """Compiled when it is first called. Libraries read the signature of `__init__`, so that one is compiled now."""
    compiled = cache(partial(create, name, *source, **names))

    def method(*arguments: Any) -> Any:
        return compiled()(*arguments)

    method.__name__ = name
    return compiled() if name == "__init__" else method


def _stand_in(name: str) -> ModuleType:
    """It is not in `sys.modules`, so an import of the package is an ordinary one, and replaces it."""
    module = ModuleType(name)
    vars(module)["__getattr__"] = lambda attribute: getattr(import_module(name), attribute)
    return module


def _known_in_advance(name: str) -> dict[str, Any]:
    """Names of a deferred module that can be had without running it."""
    # We use no plugins, and looking for them reads every installed package.
    if name == _PLUGINS:
        return {"get_plugins": tuple}
    if name not in (_BACKENDS, *_FUNCTIONS) or not sys.modules["scipy"].__version__.startswith(_SCIPY_READ):
        return {}
    if name in _FUNCTIONS:
        return {each: partial(_call, name, each) for each in _FUNCTIONS[name]}
    # For NumPy arrays it only rewrites the docstrings of functions that are there already, and adds one.
    added = import_module("scipy.special._spfun_stats").multigammaln
    return {"__all__": ["multigammaln"], "multigammaln": added}


def _call(module: str, function: str, /, *arguments: Any, **options: Any) -> Any:
    with _running:
        # Asking for a name that it lacks runs the module, which puts its own function in this one's place.
        hasattr(sys.modules[module], "__all__")
    return getattr(sys.modules[module], function)(*arguments, **options)


class Deferral:
    """An import hook. Name a package only if the modules inside it can run before it does."""

    def __init__(self, *names: str) -> None:
        self.names = frozenset(names)

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in self.names and target is None else None
        if spec is None or type(spec.loader) is not SourceFileLoader:
            return None
        spec.loader = _OnFirstUse(name, spec.loader.path)
        return spec


class _OnFirstUse(SourceFileLoader):
    """With `importlib.util.LazyLoader`, a second `import` of the module would count as using it."""

    def exec_module(self, module: ModuleType) -> None:
        contents, run, started = vars(module), super().exec_module, False

        def first_use(name: str) -> Any:
            nonlocal started
            with _running:
                # `from … import` asks every module for a path.
                if not started and name != "__path__":
                    started = True
                    run(module)
                    if contents["__getattr__"] is first_use:
                        del contents["__getattr__"]
                if contents.get("__getattr__") is first_use:
                    raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            return getattr(module, name)

        contents.update(_known_in_advance(self.name), __getattr__=first_use)
