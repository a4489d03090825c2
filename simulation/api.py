"""The two calls that most scripts need. Their keywords are the command line's flags."""

from __future__ import annotations

import warnings
from typing import Any

from simulation.plan import Plan, make_plan
from simulation.progress import Progress
from simulation.result import Result
from simulation.studies.compare import compare_rules


def run(source: Any, rules: Any = None, **options: Any) -> Result:
    """Play the rounds against each rule.

    `source` is a file, a built-in source's name, a Scenario, a Profile, a DataFrame or a list of
    (location, group, count) rows. A rule is a name, "FILE.py:NAME" or a function. The options are
    listed in docs/reference.md. Bad input raises `mechanisms.InputError`.
    """
    from simulation.games import play_all  # Imports Mesa.

    return play_all(_planned(source, {**options, "rules": rules}, playing=True), Progress())


def compare(source: Any, rules: Any = None, **options: Any) -> Result:
    """Each rule's truthful outcome beside the optimum, with no rounds. See `run`."""
    return compare_rules(_planned(source, {**options, "rules": rules}, playing=False), Progress())


def _planned(source: Any, options: dict[str, Any], playing: bool) -> Plan:
    plan = make_plan(source, options, playing)
    for notice in plan.town.notices:
        if notice.startswith("Warning: ") or (
            notice.startswith("Left out") and ", with " in notice
        ):
            warnings.warn(notice.removeprefix("Warning: "), stacklevel=3)
    return plan
