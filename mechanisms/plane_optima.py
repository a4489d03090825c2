"""Exact optima of the convex objectives in the plane, under grid distance."""

from __future__ import annotations

import numpy as np

from mechanisms.objectives import Objective
from mechanisms.profile import Floats, PlaneProfile, left_median

_SLACK = 1e-10  # The finest tolerance that the solver takes, on a problem scaled to about 1.


def best_point(profile: PlaneProfile, objective: Objective) -> tuple[float, float]:
    """The minimiser that is lowest on the first axis, and then on the second.

    The objective is the maximum of finitely many planes. Cutting planes add only those that
    matter to a linear program in three variables: the two coordinates and the value.
    """
    from scipy.optimize import linprog  # Slow to import, and the line never needs it.

    corner = profile.locations.min(axis=0)
    extent = float((profile.locations - corner).max())
    if extent == 0:
        return float(corner[0]), float(corner[1])
    homes = (profile.locations - corner) / extent
    scale = objective.measures[0].slopes(profile.sizes) / profile.sizes
    weights = profile.counts * scale[profile.groups]

    def worst_group(point: Floats) -> tuple[float, Floats]:
        """The objective's value at the point, and a subgradient."""
        apart = point - homes
        values = np.bincount(profile.groups, weights * np.abs(apart).sum(axis=1))
        rows = profile.groups == values.argmax()
        return float(values.max()), weights[rows] @ np.sign(apart[rows])

    point = np.array([left_median(column, profile.weights) for column in homes.T])
    weights = weights / worst_group(point)[0]
    bounds = [(0.0, float(homes[:, 0].max())), (0.0, float(homes[:, 1].max())), (0.0, 1.0 + _SLACK)]
    cuts: dict[tuple[float, ...], float] = {}
    options = {"primal_feasibility_tolerance": _SLACK, "dual_feasibility_tolerance": _SLACK}

    def add_cut(at: Floats, level: float) -> bool:
        value, slope = worst_group(at)
        cut = (*slope.tolist(), -1.0)
        if value <= level + _SLACK / 100 or (
            cut in cuts and cuts[cut] <= slope @ at - value + _SLACK
        ):
            return False
        cuts[cut] = float(slope @ at - value)
        return True

    add_cut(point, 0.0)
    for variable in (2, 0, 1):
        while True:
            goal = np.eye(3)[variable]
            answer = linprog(goal, list(cuts), list(cuts.values()), bounds=bounds, options=options)
            if not answer.success:
                raise ArithmeticError(f"the plane's optimum was not found: {answer.message}")
            point = answer.x[:2]
            if not add_cut(point, answer.x[2]):
                break
        least = worst_group(point)[0] if variable == 2 else answer.x[variable]
        bounds[variable] = (0.0, max(least, 0.0) + _SLACK / 1e4)
    first, second = (
        _onto_a_home(axis.locations, float(coordinate), axis.tolerance)
        for axis, coordinate in zip(profile.axes, corner + extent * point, strict=True)
    )
    return first, second


def _onto_a_home(homes: Floats, coordinate: float, tolerance: float) -> float:
    """Optima often share a coordinate with a home: give that one without the solver's rounding."""
    nearest = float(homes[np.abs(homes - coordinate).argmin()])
    return nearest if abs(nearest - coordinate) <= tolerance / 100 else coordinate
