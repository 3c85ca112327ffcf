"""Personal beam homework: exact keys, worked solutions and fair marks.

The names exported here are the public API; everything else is internal. Each is imported on first use,
so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hwgen.errors import CheckError, HwgenError, InputError
from hwgen.version import __version__

if TYPE_CHECKING:
    from hwgen.workflows.build import build
    from hwgen.workflows.export import export
    from hwgen.workflows.grade import grade
    from hwgen.workflows.solve import solve

__all__ = ["CheckError", "HwgenError", "InputError", "__version__", "build", "export", "grade", "solve"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'hwgen' has no attribute {name!r}")
    globals()[name] = found = getattr(import_module(f"hwgen.workflows.{name}"), name)
    return found
