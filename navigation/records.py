"""Settings in a form that compiled loops can read."""

from functools import lru_cache
from typing import TypeVar, cast

import numba
import numpy as np

from blackboard.declared import Declared

Model = TypeVar("Model", bound=Declared)


def as_record(settings: Model) -> Model:
    """A numpy record with the model's fields. It is typed as the model, so that their names are checked."""
    return cast(Model, _record(settings))


@lru_cache(maxsize=64)
def _record(settings: Declared) -> object:
    fields = type(settings).model_fields
    layout = np.dtype([(name, field.annotation) for name, field in fields.items()], align=True)
    rows = np.array([tuple(getattr(settings, name) for name in fields)], layout)
    # Only Python needs a recarray to read a field by name, and numba is slow to find the type of one.
    return rows.view(np.recarray)[0] if numba.config.DISABLE_JIT else rows[0]
