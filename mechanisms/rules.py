"""The built-in rules. One declaration here puts a rule in every command and in the shared tests."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from mechanisms import families
from mechanisms.balance import Balance, balance_point
from mechanisms.curves import Draws, blended
from mechanisms.errors import InputError, unknown
from mechanisms.group_medians import (
    LargestMedian,
    MiddleMedian,
    NamedMedian,
    OuterMedians,
    group_medians,
)
from mechanisms.line_optima import best_site
from mechanisms.lottery import Lottery
from mechanisms.objectives import OBJECTIVES, Objective
from mechanisms.optimum_response import optimum_response
from mechanisms.profile import Floats, Profile, at_rank, left_median
from mechanisms.rule import Claims, Lie, Rule, Unbounded
from mechanisms.trackers import Extremes, Mean, Phantom, Ranked, uniform_phantom

PAPER = "Zhou, Li and Chan, IJCAI 2022"
CLASSIC = "Procaccia and Tennenholtz, EC 2009"
BALANCED = "Guo and Zhou, AAAI 2026"

ENDS_AND_MIDDLE: Draws = ((0.0, 0.25), (0.5, 0.5), (1.0, 0.25))
MIDDLE: Draws = ((0.5, 1.0),)

# Holds for any site between the extreme reports; docs/rules.md gives the argument.
IIF = {"iif1": 4.0, "iif2": 4.0}
MANY_GROUPS, STRAGGLER = Unbounded(families.many_groups), Unbounded(families.straggler)
CROWDED_CENTRE = Unbounded(families.crowded_centre)
EXAGGERATION = Lie(families.two_neighbours(0.5), liar=1, report=1.0)


def _at(site: Callable[[Profile], float]) -> Callable[[Profile], Lottery]:
    return lambda profile: Lottery.certain(float(site(profile)))


def _across(points: Callable[[Profile], Floats], mix: Draws) -> Callable[[Profile], Lottery]:
    def placement(profile: Profile) -> Lottery:
        spanned = points(profile)
        return Lottery.of(blended(float(spanned.min()), float(spanned.max()), mix))

    return placement


def _mean(profile: Profile) -> float:
    first = profile.locations.min()  # Summing from here keeps a unanimous report exact.
    return float(first + ((profile.locations - first) * profile.counts).sum() / profile.people)


def kth_location(argument: str) -> Rule:
    if not argument.isdecimal() or int(argument) < 1:
        raise InputError(
            f"kldm:{argument} needs a whole number of people, 1 or more, as in kldm:3."
        )
    k = int(argument)
    stragglers = Unbounded(lambda n: families.straggler(n * k, k))
    return Rule(
        f"kldm:{k}",
        "the report of the K-th person from the left",
        PAPER,
        _at(lambda p: at_rank(p.locations, p.weights, k * p.unit)),
        Claims(ratios={"mtgc": stragglers, "magc": stragglers, **IIF}),
        lambda p: Ranked.over(p, k * p.unit),
        least_people=k,
    )


def group_median(label: str) -> Rule:
    def site(profile: Profile) -> float:
        if label not in profile.labels:  # Possible only when labels are lied about.
            return left_median(profile.locations, profile.weights)
        return float(group_medians(profile)[profile.labels.index(label)])

    outnumbered = Unbounded(lambda n: [(0.0, label, 1), (1.0, f"not {label}", n)])
    return Rule(
        f"group-median:{label}",
        "the median report of the named group",
        PAPER,
        _at(site),
        Claims(ratios={"mtgc": outnumbered, "magc": 3.0, **IIF}),
        lambda p: NamedMedian(p, label),
        needs_group=label,
    )


def optimal(objective: Objective) -> Rule:
    return Rule(
        f"opt-{objective.name}",
        f"the site that minimises the {objective.meaning}, taking reports as true",
        PAPER,
        _at(lambda p: best_site(p, objective)),
        Claims(EXAGGERATION, {objective.name: 1.0}),
        sampler=partial(optimum_response, objective),
        splits_by_axis=False,
    )


_DECLARED = [
    Rule(
        "mdm",
        "the median report",
        CLASSIC,
        _at(lambda p: left_median(p.locations, p.weights)),
        Claims(ratios={"mtgc": MANY_GROUPS, "magc": 3.0, **IIF}),
        Ranked.over,
    ),
    Rule(
        "ldm",
        "the leftmost report",
        CLASSIC,
        _at(lambda p: p.locations.min()),
        Claims(ratios={"mtgc": STRAGGLER, "magc": STRAGGLER, **IIF}),
        lambda p: Ranked.over(p, 1),
    ),
    Rule(
        "rm",
        "a draw among the two extreme reports and their midpoint",
        CLASSIC,
        _across(lambda p: p.locations, ENDS_AND_MIDDLE),
        Claims(ratios={"mtgc": CROWDED_CENTRE, "magc": Unbounded(families.two_outliers), **IIF}),
        lambda p: Extremes(p, ENDS_AND_MIDDLE),
    ),
    Rule(
        "mgdm",
        "the median report of the largest group",
        PAPER,
        _at(lambda p: group_medians(p)[p.group_weights.argmax()]),
        Claims(ratios={"mtgc": 3.0, "magc": 3.0, **IIF}),
        LargestMedian,
    ),
    Rule(
        "nrm",
        "a draw among the two outermost group medians and their midpoint",
        PAPER,
        _across(group_medians, ENDS_AND_MIDDLE),
        Claims(ratios={"mtgc": CROWDED_CENTRE, "magc": 2.0, **IIF}),
        lambda p: OuterMedians(p, ENDS_AND_MIDDLE),
    ),
    Rule(
        "median-of-medians",
        "the median of the groups' medians",
        PAPER,
        _at(lambda p: np.sort(group_medians(p))[(len(p.labels) - 1) // 2]),
        Claims(ratios={"mtgc": MANY_GROUPS, "magc": 3.0, **IIF}),
        MiddleMedian,
    ),
    Rule(
        "balanced",
        "the report where the largest numbers from one group on each side balance",
        BALANCED,
        _at(partial(balance_point, by_share=False)),
        Claims(ratios={"mtgc": 2.0, "magc": 3.0, **IIF}),
        partial(Balance, by_share=False),
    ),
    Rule(
        "balanced-average",
        "the report where the largest shares of one group on each side balance",
        BALANCED,
        _at(partial(balance_point, by_share=True)),
        Claims(ratios={"mtgc": MANY_GROUPS, "magc": 2.0, **IIF}),
        partial(Balance, by_share=True),
    ),
    Rule(
        "uniform-phantom",
        "the median of the reports and of evenly spaced fixed points",
        "Aziz, Lam, Lee and Walsh, arXiv 2111.01566",
        _at(uniform_phantom),
        Claims(ratios={"mtgc": MANY_GROUPS, "magc": Unbounded(families.first_phantom), **IIF}),
        Phantom,
    ),
    Rule(
        "mean",
        "the average report",
        "folklore",
        _at(_mean),
        Claims(EXAGGERATION, {"mtgc": MANY_GROUPS, "magc": 2.0, **IIF}),
        Mean,
    ),
    Rule(
        "midpoint",
        "the point halfway between the two extreme reports",
        "folklore",
        _across(lambda p: p.locations, MIDDLE),
        Claims(EXAGGERATION, {"mtgc": STRAGGLER, "magc": STRAGGLER, **IIF}),
        lambda p: Extremes(p, MIDDLE),
    ),
    *map(optimal, OBJECTIVES.values()),
]
RULES = {rule.name: rule for rule in _DECLARED}

# Rules that take an argument: how each is typed, its maker, and an argument that shows it.
_WITH_ARGUMENT = {"kldm:K": (kth_location, "2"), "group-median:LABEL": (group_median, "A")}


def catalogue() -> dict[str, Rule]:
    """Every built-in rule as it is typed. One that takes an argument stands as an example."""
    examples = {form: make(argument) for form, (make, argument) in _WITH_ARGUMENT.items()}
    return dict(sorted({**RULES, **examples}.items(), key=lambda item: bool(item[1].sampler)))


def rule_named(name: str) -> Rule:
    """The built-in rule with this name, such as "mgdm", "kldm:3" or "opt-magc"."""
    stem, colon, argument = name.partition(":")
    if not colon and name.lower() in RULES:
        return RULES[name.lower()]
    for form, (make, _) in _WITH_ARGUMENT.items():
        if colon and form.startswith(f"{stem.lower()}:"):
            return make(argument)
    raise InputError(unknown("rule", name, [*catalogue(), "FILE.py:NAME"]))
