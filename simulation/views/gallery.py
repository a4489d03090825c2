"""All the figures that suit a result."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from matplotlib.axes import Axes

from simulation.result import Result
from simulation.views.charts import convergence, cost_curve, group_costs, objective_curves
from simulation.views.maps import town_map
from simulation.views.network import group_structure
from simulation.views.style import save_figure
from simulation.writing import staged


def figures(result: Result) -> Iterator[tuple[str, str, Axes]]:
    """Each figure's name, what it shows, and its axes."""
    if result.town.geography:
        yield "map", "The residents and each rule's site on the map.", town_map(result)
    yield "group-costs", "Each group's average distance under each rule.", group_costs(result)
    if len(result.town.population.axes) == 1:
        yield (
            "objectives",
            "Each measure of unfairness along the line, above the rules' sites.",
            objective_curves(result),
        )
    if result.plays:
        yield (
            "convergence",
            "The share of people who tell the truth, round by round.",
            convergence(result),
        )
    yield (
        "cost-curve",
        "What one agent would travel for each place that it might report.",
        cost_curve(result),
    )
    yield (
        "group-structure",
        "The groups, with any coalitions and false labels.",
        group_structure(result),
    )


def save_figures(result: Result, folder: Path, kinds: list[str]) -> list[Path]:
    with staged(folder, result.town.inputs) as scratch:
        for name, _, ax in figures(result):
            for kind in kinds:
                save_figure(ax, scratch / f"{name}.{kind}")
        return [folder / file.name for file in sorted(scratch.iterdir())]
