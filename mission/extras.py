"""Optional dependencies."""

import importlib
from types import ModuleType

from formats.faults import InputError

_REQUIREMENTS = {"video": "imageio-ffmpeg", "cluster": "distributed"}


def require(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        # The packages are named, since this distribution may have come from a wheel or a git URL.
        raise InputError.at(
            f"--{extra}", None, f"needs the extra '{extra}': pip install {_REQUIREMENTS[extra]}"
        ) from None
