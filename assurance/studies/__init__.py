"""Questions asked of an assessment: planning, sensitivity and differences.

The public names are listed in `__init__.pyi`. They load on first use, so that the command starts quickly.
"""

import lazy_loader

from assurance.threads import exclusive as _exclusive

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__getattr__ = _exclusive()(_load)
