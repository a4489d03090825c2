"""An outcome: a lottery judged at true locations and true groups."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from mechanisms.lottery import Lottery
from mechanisms.objectives import GroupCosts, ratio
from mechanisms.optimum import Optimum
from mechanisms.profile import Population
from mechanisms.scoring import group_costs, objective_values, straight_line_costs

GroupFigures = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Outcome:
    facility: Lottery
    groups: GroupFigures
    """For each label: people, and the total, average, max and min of their expected distances."""
    values: dict[str, float]
    ratios: dict[str, float | None]
    """None where the objective's optimum is not known."""


def judge(
    population: Population,
    facility: Lottery,
    objectives: Iterable[str],
    optima: Mapping[str, Optimum],
) -> Outcome:
    costs = group_costs(population, facility.costs(population.locations))
    columns = {"people": costs.people, **_columns(costs, "")}
    if len(population.axes) > 1:
        columns |= _columns(straight_line_costs(population, facility), "straight_")
    rows = zip(*columns.values(), strict=True)
    groups = {
        label: dict(zip(columns, map(float, row), strict=True))
        for label, row in zip(population.labels, rows, strict=True)
    }
    if population.counts.dtype.kind == "i":
        for figures in groups.values():
            figures["people"] = int(figures["people"])
    values = objective_values(population, facility, objectives)
    return Outcome(facility, groups, values, ratios_of(values, optima))


def ratios_of(
    values: Mapping[str, float], optima: Mapping[str, Optimum]
) -> dict[str, float | None]:
    ratios: dict[str, float | None] = dict.fromkeys(values)
    for name in set(values) & set(optima):
        found = float(ratio(values[name], optima[name].value))
        # A site that ties with the optimum may differ from it in the last digits.
        ratios[name] = 1.0 if abs(found - 1) < 1e-12 else found
    return ratios


def _columns(costs: GroupCosts, prefix: str) -> dict[str, Iterable[float]]:
    return {
        f"{prefix}total": costs.people * costs.average,
        f"{prefix}average": costs.average,
        f"{prefix}max": costs.farthest,
        f"{prefix}min": costs.nearest,
    }
