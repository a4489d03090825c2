"""Playing a plan's games to their end, and summing each one up."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from mechanisms.optimum import Optimum
from mechanisms.rule import Rule
from simulation.cast import Cast, make_cast
from simulation.model import FacilityGame
from simulation.outcome import judge, ratios_of
from simulation.plan import Plan
from simulation.progress import Progress
from simulation.record import AVERAGE, Play
from simulation.result import Result
from simulation.studies.compare import compare_rules

_MANY_AGENTS = 50_000


def play_all(plan: Plan, progress: Progress) -> Result:
    cast = make_cast(plan.town, plan.settings)
    if plan.settings.has_coalitions and not cast.ties:
        progress.notice("No coalition formed: no two agents are tied, so each plays alone.")
    result = compare_rules(plan, progress)
    plays = {rule.name: play(plan, rule, cast, result.optima, progress) for rule in plan.rules}
    settings = plan.settings
    endings = {rule: [_ending(settings.seed, first)] for rule, first in plays.items()}
    for seed in range(settings.seed + 1, settings.seed + settings.starts):
        progress.working("other starts", seed - settings.seed, settings.starts)
        again = replace(plan, settings=replace(settings, seed=seed))
        recast = make_cast(plan.town, again.settings)
        for rule in plan.rules:
            endings[rule.name].append(
                _ending(seed, play(again, rule, recast, result.optima, Progress()))
            )
    if not isinstance(settings.coalitions, str):
        settings = replace(settings, coalitions=[list(tie) for tie in cast.ties])
    return replace(
        result,
        settings=settings,
        cast=cast,
        plays=plays,
        endings=endings if settings.starts > 1 else {},
    )


def play(
    plan: Plan, rule: Rule, cast: Cast, optima: Mapping[str, Optimum], progress: Progress
) -> Play:
    progress.working(f"{rule.name}, making the agents")
    with _sparing_the_collector(len(cast.roles), rule.tracker is not None and not plan.behaviours):
        game = FacilityGame(plan, rule, cast, progress)
        while game.running:
            game.step()
        trace = {name: list(column) for name, column in game.datacollector.model_vars.items()}
        return Play(
            game.status,
            game.last_change,
            game.cycle_length,
            "exact" if game.arena.board.exact else "search",
            game.figures["truthful_share"],
            judge(game.population, game.checkpoints[-1].facility, plan.objectives, optima),
            trace,
            game.log.moves(),
            game.checkpoints,
            [coalition.name for coalition in game.coalitions],
            game.coalition_moves,
            None if game.arena.steady else _averages(plan, trace, optima),
            game.regret.summary() if game.regret else None,
        )


def _averages(
    plan: Plan, trace: Mapping[str, list[float]], optima: Mapping[str, Optimum]
) -> dict[str, Any]:
    window = plan.settings.window or max(1, (len(trace["round"]) - 1) // 4)
    mean = {name: float(np.mean(column[-window:])) for name, column in trace.items()}
    values = {name: mean[name] for name in plan.objectives}
    return {
        "rounds": window,
        "truthful_share": mean["truthful_share"],
        "mean_lie": mean["mean_lie"],
        "groups": {
            label: {"average": mean[AVERAGE + label]} for label in plan.town.population.labels
        },
        "objectives": {
            n: {"value": values[n], "ratio": r} for n, r in ratios_of(values, optima).items()
        },
    }


def _ending(seed: int, ended: Play) -> dict[str, Any]:
    share, values, ratios = ended.standing()
    return {
        "seed": seed,
        "status": ended.status,
        "rounds": ended.rounds,
        "truthful_share": share,
        "objectives": {name: {"value": values[name], "ratio": ratios[name]} for name in values},
    }


@contextmanager
def _sparing_the_collector(agents: int, all_our_code: bool) -> Iterator[None]:
    """Keep the cycle collector from walking a million live agents again and again.

    Our own moves leave no cycles behind. A finished game is one, so the last is collected first.
    """
    pause = agents > _MANY_AGENTS and all_our_code and gc.isenabled()
    if pause:
        gc.collect()
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()
