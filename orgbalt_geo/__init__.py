"""Greenhouse gas effects of land use in the Baltic, stand by stand.

The names in `__all__` are the public interface. Everything else may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from orgbalt_geo.api import Results, run
    from orgbalt_geo.common.errors import InputError
    from orgbalt_geo.job_file import load_job

__version__ = "0.3.0"
__all__ = ["InputError", "Results", "__version__", "load_job", "run"]

_HOMES = {"InputError": "common.errors", "Results": "api", "load_job": "job_file", "run": "api"}


def __getattr__(name: str) -> Any:
    """Load on first use, so that `orgbalt-geo --help` is quick."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
