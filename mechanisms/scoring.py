"""What a lottery costs each group, and what it scores on an objective."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from mechanisms.lottery import Lottery
from mechanisms.objectives import GroupCosts, objective_named
from mechanisms.profile import Floats, Population, distances, rounding


def group_costs(population: Population, costs: Floats) -> GroupCosts:
    """Sum up the rows' costs by group."""
    order, starts = population.by_group
    ordered = costs[order]
    totals = np.add.reduceat(ordered * population.counts[order], starts)
    farthest, nearest = np.maximum.reduceat(ordered, starts), np.minimum.reduceat(ordered, starts)
    average = np.minimum(np.maximum(totals / population.sizes, nearest), farthest)
    return GroupCosts(population.sizes, average, farthest, nearest)


def objective_values(
    population: Population, lottery: Lottery, objectives: Iterable[str]
) -> dict[str, float]:
    """Each objective's expectation over the draws, which is not its value at expected costs."""
    noise = sum(rounding(axis.domain) for axis in population.axes)
    values = dict.fromkeys(objectives, 0.0)
    for position, probability in lottery:
        apart = distances(population.locations, position)
        apart[apart <= noise] = 0.0
        costs = group_costs(population, apart)
        for name in values:
            objective = objective_named(name)
            value = float(objective.value(costs))
            # A gap that only rounding keeps from 0 would turn the ratio 0/0 into anything.
            is_gap = name.startswith("gap")
            if is_gap and value <= noise * objective.measures[0].slopes(costs.people).max():
                value = 0.0
            values[name] += probability * value
    return values


def straight_line_costs(population: Population, lottery: Lottery) -> GroupCosts:
    """Expected distances as the crow flies, for people in the plane."""
    expected = np.zeros(len(population))
    for position, probability in lottery:
        expected += probability * np.hypot(*(population.locations - position).T)
    return group_costs(population, expected)
