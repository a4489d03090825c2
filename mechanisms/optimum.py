"""The best that any site can do, on a line or in the plane."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from mechanisms.line_optima import best_site
from mechanisms.lottery import Lottery
from mechanisms.objectives import objective_named
from mechanisms.plane_optima import best_point
from mechanisms.profile import Point, Population, Profile
from mechanisms.scoring import objective_values
from mechanisms.terrain import Terrain


class Optimum(NamedTuple):
    position: Point
    value: float


def optima(population: Population, objectives: Iterable[str]) -> dict[str, Optimum]:
    """Each objective's exact optimum. In the plane only `mtgc` and `magc` have one."""
    wanted = [objective_named(name) for name in objectives]
    sites: dict[str, Point]
    if isinstance(population, Profile):
        terrain = Terrain(population)
        sites = {each.name: best_site(population, each, terrain) for each in wanted}
    else:
        sites = {each.name: best_point(population, each) for each in wanted if each.convex}
    return {
        name: Optimum(site, objective_values(population, Lottery.certain(site), [name])[name])
        for name, site in sites.items()
    }
