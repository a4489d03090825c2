"""Fairsite's Python API. docs/reference.md describes it."""

from typing import TYPE_CHECKING

from simulation.lazy import lazy_names

if TYPE_CHECKING:
    from simulation.api import compare, run
    from simulation.result import Result
    from simulation.storage import load
    from simulation.studies.audit import audit
    from simulation.studies.paper import check_paper
    from simulation.studies.sweep import sweep

__all__ = ["Result", "audit", "check_paper", "compare", "load", "run", "sweep"]

__getattr__ = lazy_names(
    __name__,
    {
        "Result": "result",
        "audit": "studies.audit",
        "check_paper": "studies.paper",
        "compare": "api",
        "load": "storage",
        "run": "api",
        "sweep": "studies.sweep",
    },
)
