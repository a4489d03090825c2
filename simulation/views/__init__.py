"""Pictures of a result. Each figure takes a result and an optional `ax`, and returns the axes."""

from typing import TYPE_CHECKING

from simulation.lazy import lazy_names

if TYPE_CHECKING:
    from simulation.views.animation import animate
    from simulation.views.charts import convergence, cost_curve, group_costs, objective_curves
    from simulation.views.maps import town_map
    from simulation.views.network import group_structure

__all__ = [
    "animate",
    "convergence",
    "cost_curve",
    "group_costs",
    "group_structure",
    "objective_curves",
    "town_map",
]

__getattr__ = lazy_names(
    __name__,
    {
        "animate": "animation",
        **dict.fromkeys(["convergence", "cost_curve", "group_costs", "objective_curves"], "charts"),
        "group_structure": "network",
        "town_map": "maps",
    },
)
