"""What a lie would gain one agent while everybody else tells the truth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from agents.turn import Arena, Report, Turn
from mechanisms.board import open_board
from mechanisms.profile import Point, Population, as_points
from mechanisms.rule import Rule

MOST_CHECKED = {True: 5000, False: 25}  # With exact curves, and with a search.


@dataclass(frozen=True)
class Incentive:
    """The agent with most to gain among those checked, and its cost against its report.

    In the plane the reports run along the first axis, with the second kept true.
    """

    agent: int
    gain: float
    best_report: Point
    checked: int
    reports: list[float]
    costs: list[float]
    truthful_cost: float


def incentive(rule: Rule, population: Population, agent: int | None = None) -> Incentive:
    """Check one agent, or else all of them, or an even sample where that would take long."""
    board = open_board(rule, population, population.locations, population.groups)
    domains = [axis.domain for axis in population.axes]
    arena = Arena(board, domains, population.labels, population.tolerance)
    rows = [agent] if agent is not None else _spread(len(population), MOST_CHECKED[board.exact])
    homes = as_points(population.locations[rows])
    truths = [Report(home, int(population.groups[r])) for r, home in zip(rows, homes, strict=True)]

    def stake(at: int) -> tuple[float, float]:
        """The gain, or else what a wild report would lose, which makes a telling curve."""
        turn = Turn(arena, rows[at], truths[at])
        ends = [_along_first_axis(truths[at], end) for end in domains[0]]
        return turn.gain, max(turn.costs(ends)) - turn.cost(turn.truth)

    at = max(range(len(rows)), key=stake)
    turn = Turn(arena, rows[at], truths[at])
    marks = [np.ravel(report.location)[0] for report in (turn.truth, turn.best)]
    reports = np.unique([*np.linspace(*domains[0], 201), *marks]).tolist()
    costs = turn.costs([_along_first_axis(turn.truth, report) for report in reports])
    return Incentive(
        rows[at], turn.gain, turn.best.location, len(rows), reports, costs, turn.cost(turn.truth)
    )


def _spread(size: int, most: int) -> list[int]:
    return list(np.unique(np.linspace(0, size - 1, min(size, most)).round()).astype(int).tolist())


def _along_first_axis(truth: Report, coordinate: float) -> Report:
    home = truth.location
    return Report((coordinate, home[1]) if isinstance(home, tuple) else coordinate, truth.group)
