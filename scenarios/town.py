"""A town: a source's people, placed in the space of the game."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mechanisms.errors import InputError
from mechanisms.profile import Floats, Ints, PlaneProfile, Point, Population, Profile, as_points
from scenarios.geography import Geography, Projection
from scenarios.options import SpaceOptions, as_list, finite, pairs
from scenarios.scenario import Story

GOOD_FIT = 0.9
_FLAT_ENOUGH_KM = 1500


@dataclass(frozen=True, eq=False)
class Residents:
    """Rows with people, as a source gives them."""

    name: str
    places: Floats
    """A location each, or a pair: x and y, or longitude and latitude."""
    labels: list[str]
    counts: Floats
    geographic: bool = False
    rows: Ints | None = None
    """Each one's row in its file."""
    reports: Floats | None = None
    claims: list[str] | None = None
    domain: Any = None

    def at(self, index: int) -> str:
        return f"{self.name}, row {index + 1 if self.rows is None else self.rows[index]}"


@dataclass(frozen=True, eq=False)
class Town:
    population: Population
    source: str
    """Its name. A generator's has every parameter, so that it gives these people again."""
    story: Story = field(default_factory=Story)
    units: str = ""
    geography: Geography | None = None
    sites: dict[str, Point] = field(default_factory=dict)
    reports: Floats | None = None
    claims: Ints | None = None
    notices: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()

    @property
    def title(self) -> str:
        return self.story.title or Path(self.source).name


def settle(
    residents: Residents, options: SpaceOptions, route: Floats | None, notices: list[str]
) -> Town:
    """Place the residents on their line or in their plane."""
    if residents.geographic and options.units not in (None, "km"):
        raise InputError(f"--units {options.units}: distances from coordinates are always in km.")
    units = "km" if residents.geographic else str(options.units or "")
    geography = _geography(residents, options, route, notices)
    locations = geography.locations() if geography else residents.places
    columns = list(locations.T) if locations.ndim == 2 else [locations]
    axes = []
    for column, domain in zip(columns, options.domains(len(columns)), strict=True):
        domain = domain or (residents.domain if len(columns) == 1 else None)
        if domain and domain[0] <= domain[1]:
            _check_within(residents, "location", column, domain)
        axes.append(Profile.of(column, residents.labels, residents.counts, domain))
    population = axes[0] if len(axes) == 1 else PlaneProfile.of(*axes)
    if geography:
        notices += _describe_fit(geography, residents.counts, units)
    if residents.reports is not None:
        if len(axes) > 1:
            raise InputError("--start given reads one report a row, so it needs a line.")
        _check_within(residents, "report", residents.reports, axes[0].domain)
    return Town(
        population,
        residents.name,
        units=units,
        geography=geography,
        sites=place_sites(options.sites, geography, units, notices),
        reports=residents.reports,
        claims=_claims(residents, population.labels),
    )


def place_sites(
    sites: Any, geography: Geography | None, units: str, notices: list[str]
) -> dict[str, Point]:
    placed: dict[str, Point] = {}
    for name, value in pairs(sites, "site", "NAME=LAT,LON or NAME=POSITION"):
        parts = value.split(",") if isinstance(value, str) else as_list(value)
        numbers = [finite(part, f"site {name}") for part in parts]
        if name in placed:
            raise InputError(f"--site {name} is given twice: give each site its own name.")
        if len(numbers) == 1 and not (geography and geography.is_plane):
            placed[name] = numbers[0]
            continue
        if not geography or len(numbers) != 2:
            form = "POSITION" if not geography else "LAT,LON" if geography.projection else "X,Y"
            raise InputError(f"--site {name}={value}: for these residents, give {name}={form}.")
        point = np.array([numbers])
        if geography.projection:
            if abs(numbers[0]) > 90 or abs(numbers[1]) > 180:
                raise InputError(
                    f"--site {name}={value} is out of range. Give LAT first, then LON."
                )
            point = geography.projection.to_km(point[:, ::-1])
        placed[name] = as_points(geography.positions_of(point))[0]
        away = np.hypot(*(geography.homes - point).T).min()
        if away > 2 * np.ptp(geography.homes, axis=0).max():
            notices.append(
                f"Warning: site {name} is {away:,.0f} {units} from the nearest resident."
            )
        if not geography.is_plane and (gap := geography.distances_off(point)[0]) > 1e-9 * away:
            off = f"{gap:.3g} {units}".strip()
            notices.append(f"Site {name} lies {off} off the line, and is scored as if on it.")
    return placed


def _geography(
    residents: Residents, options: SpaceOptions, route: Floats | None, notices: list[str]
) -> Geography | None:
    homes, projection = residents.places, None
    if homes.ndim == 1:
        if options.space == "plane" or options.bearing is not None or route is not None:
            raise InputError(
                f"{residents.name} has locations on a line, but --space plane, --bearing and "
                "--route need two coordinates: --lat and --lon, or --x and --y."
            )
        return None
    if residents.geographic:
        projection = Projection.around(homes, residents.counts)
        homes = projection.to_km(homes)
        if (reach := np.hypot(*homes.T).max()) > _FLAT_ENOUGH_KM:
            notices.append(
                f"Warning: residents live up to {reach:,.0f} km from their centre. "
                "That far out, the flat map stretches distances by 1% or more."
            )
    if route is not None:
        return Geography.along(projection.to_km(route) if projection else route, homes, projection)
    bearing = None if options.bearing is None else float(options.bearing)
    if options.space == "plane":
        return Geography.plane(homes, projection, bearing or 0.0)
    return Geography.corridor(homes, residents.counts, projection, bearing)


def _describe_fit(geography: Geography, counts: Floats, units: str) -> list[str]:
    fit = geography.fit(counts)
    if not fit:
        return []
    line, unit = "corridor" if geography.route is None else "route", f" {units}".rstrip()
    said = [
        f"{fit['spread_along']:.0%} of the residents' spread lies along the {line}. They live "
        f"{fit['average_distance_off']:.3g}{unit} off it on average, and at most "
        f"{fit['largest_distance_off']:.3g}{unit}; costs leave that distance out."
    ]
    if fit["spread_along"] < GOOD_FIT:
        said.append(
            f"Warning: the {line} holds under {GOOD_FIT:.0%} of the spread, so a site on it may "
            "serve people badly. --space plane places the facility on the map."
        )
    return said


def _check_within(residents: Residents, what: str, values: Floats, domain: Any) -> None:
    outside = np.flatnonzero((values < domain[0]) | (values > domain[1]))
    if len(outside):
        raise InputError(
            f"{residents.at(outside[0])}: the {what} {values[outside[0]]:.15g} is outside the "
            f"domain, {domain[0]:.15g} to {domain[1]:.15g}. Correct it, or widen --domain LO HI."
        )


def _claims(residents: Residents, labels: tuple[str, ...]) -> Ints | None:
    if residents.claims is None:
        return None
    codes = {label: code for code, label in enumerate(labels)}
    for index, claim in enumerate(residents.claims):
        if claim not in codes:
            raise InputError(
                f"{residents.at(index)}: report_group is {claim!r}, which is nobody's group. "
                "Give one of the labels in the group column."
            )
    return np.array([codes[claim] for claim in residents.claims], dtype=np.int64)
