"""Named sources with parameters, typed as in "clusters:people=200,groups=3"."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from mechanisms.errors import InputError, unknown


class Parameter(NamedTuple):
    """A parameter whose default is an integer takes only whole numbers."""

    default: float
    least: float
    most: float = 1e9


def spelt(name: str, values: Mapping[str, float]) -> str:
    return f"{name}:{','.join(f'{k}={v}' for k, v in values.items())}" if values else name


def defaults(parameters: Mapping[str, Parameter]) -> dict[str, float]:
    return {name: parameter.default for name, parameter in parameters.items()}


def read_parameters(source: str, parameters: Mapping[str, Parameter]) -> dict[str, float]:
    values = defaults(parameters)
    for entry in filter(None, source.partition(":")[2].split(",")):
        name, _, text = (part.strip() for part in entry.partition("="))
        if name not in parameters:
            cause = (
                unknown("parameter", name, parameters) if parameters else "it has no parameters."
            )
            raise InputError(f"{source}: {cause}")
        default, least, most = parameters[name]
        try:
            value = int(text) if text.isdecimal() else float(text)
        except ValueError:
            value = math.nan
        whole = isinstance(default, int)
        if not least <= value <= most or (whole and value != int(value)):
            kind = "a whole number" if whole else "a number"
            raise InputError(f"{source}: {name} must be {kind} from {least:,} to {most:,.10g}.")
        values[name] = int(value) if whole else float(value)
    return values
