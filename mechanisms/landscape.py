"""An objective's value at many positions."""

from __future__ import annotations

import numpy as np

from mechanisms.errors import InputError
from mechanisms.objectives import GroupCosts, objective_named
from mechanisms.profile import Floats, Population
from mechanisms.terrain import Terrain


def landscape(population: Population, name: str, positions: Floats) -> Floats:
    """In the plane, only for the objectives made of averages, which add up across the axes."""
    objective, axes = objective_named(name), population.axes
    if len(axes) > 1 and not objective.convex:
        raise InputError(f"in the plane, only mtgc and magc can be drawn, and not {name}.")
    terrains = [Terrain(axis) for axis in axes]
    points = np.reshape(positions, (-1, len(axes))) - [axis.domain[0] for axis in axes]
    values = []
    for part in np.array_split(points, 1 + len(points) * len(population.labels) // 1_000_000):
        costs, *rest = (t.costs(column) for t, column in zip(terrains, part.T, strict=True))
        average = costs.average + sum(other.average for other in rest)
        values.append(objective.value(GroupCosts(costs.people, average, *costs[2:])))
    return np.concatenate(values)
