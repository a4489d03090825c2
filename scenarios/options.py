"""The options that say how to read a source and where its people are placed."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from mechanisms.errors import InputError, unknown


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def as_list(value: Any) -> list[Any]:
    """None as no items, and a single item as one."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def pairs(value: Any, name: str, form: str) -> list[tuple[str, Any]]:
    """Read a mapping, or texts such as "COL=VALUE"."""
    if isinstance(value, Mapping):
        return [(str(key), item) for key, item in value.items()]
    split = [str(text).partition("=") for text in as_list(value)]
    for key, equals, _ in split:
        if not equals or not key.strip():
            raise InputError(f"{flag(name)} {key}{equals} must have the form {form}.")
    return [(key.strip(), item.strip()) for key, _, item in split]


def finite(value: Any, name: str) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{flag(name)} takes a finite number, not {value!r}.")
    return number


@dataclass(frozen=True)
class TableOptions:
    """How to read a table. docs/files.md describes each option."""

    location: str | None = None
    group: str | None = None
    count: str | None = None
    groups: Any = None
    lat: str | None = None
    lon: str | None = None
    x: str | None = None
    y: str | None = None
    crs: str | None = None
    places: Any = None
    key: str | None = None
    where: Any = None
    sheet: str | None = None
    layer: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    suppressed: float | None = None
    drop_unplaced: bool = False
    drop_rows: Any = None

    def __post_init__(self) -> None:
        given = self.given()
        for first, second in (("lat", "lon"), ("x", "y"), ("places", "key")):
            if (first in given) != (second in given):
                raise InputError(f"{flag(first)} and {flag(second)} go together: give both.")
        clashes = [("groups", "group"), ("groups", "count"), ("location", "lat"), ("location", "x")]
        for first, second in [*clashes, ("lat", "x"), ("crs", "location"), ("crs", "lat")]:
            if first in given and second in given:
                raise InputError(f"{flag(first)} and {flag(second)} exclude each other: give one.")
        if self.decimal not in (None, "point", "comma"):
            raise InputError(unknown("--decimal", self.decimal, ["point", "comma"]))
        if self.suppressed is not None and finite(self.suppressed, "suppressed") < 0:
            raise InputError(f"--suppressed takes a count of 0 or more, not {self.suppressed}.")

    def given(self) -> list[str]:
        values = {option.name: getattr(self, option.name) for option in fields(self)}
        return [name for name, value in values.items() if value is not None and value is not False]

    def group_columns(self) -> list[tuple[str, str]]:
        """(column, label) for each group of a wide table."""
        if isinstance(self.groups, Mapping):
            return [(str(column), str(label)) for column, label in self.groups.items()]
        entries = self.groups.split(",") if isinstance(self.groups, str) else as_list(self.groups)
        columns = []
        for entry in filter(str.strip, map(str, entries)):
            column, equals, label = entry.rpartition("=")
            columns.append(((column if equals and column else entry).strip(), label.strip()))
        return columns

    def key_columns(self) -> tuple[str, str]:
        """The key's column in the table, and in the places."""
        here, _, there = (self.key or "").partition("=")
        return here.strip(), (there or here).strip()

    def named_columns(self) -> list[str]:
        """Every column that was asked for. They help to find a file's header and its encoding."""
        named = [self.location, self.group, self.count, self.lat, self.lon, self.x, self.y]
        named += [*self.key_columns(), *(column for column, _ in self.group_columns())]
        named += [column for column, _ in pairs(self.where, "where", "COL=VALUE")]
        return [str(name) for name in named if name]


@dataclass(frozen=True)
class SpaceOptions:
    """Where the facility may stand, and the planner's own candidates."""

    space: str = "corridor"
    route: Any = None
    bearing: float | None = None
    domain: Any = None
    units: str | None = None
    sites: Any = None

    def __post_init__(self) -> None:
        if self.space not in ("corridor", "plane"):
            raise InputError(unknown("--space", self.space, ["corridor", "plane"]))
        if self.bearing is not None:
            finite(self.bearing, "bearing")
        if self.route is not None and (self.space == "plane" or self.bearing is not None):
            raise InputError("--route is the corridor, so it excludes --space plane and --bearing.")

    def domains(self, axes: int) -> list[list[float] | None]:
        """Each axis's domain. One pair serves both axes of a plane."""
        ends = [finite(end, "domain") for part in as_list(self.domain) for end in as_list(part)]
        if len(ends) not in (0, 2, 2 * axes):
            raise InputError("--domain takes LO HI, once on a line, or once for each axis.")
        return [ends[:2] or None, ends[-2:] or None][:axes]


TABLE_OPTIONS = tuple(option.name for option in fields(TableOptions))
SPACE_OPTIONS = tuple(option.name for option in fields(SpaceOptions))
