import random
from dataclasses import replace

import numpy as np
import pytest

from mechanisms import InputError, Lottery, rule_named
from mechanisms.rule import Claims
from simulation import audit

QUICK = {"trials": 400, "objectives": ["magc"]}


def ends_and_middle(middle, dtype=float):
    def rule(profile):
        left, right = dtype(profile.locations.min()), dtype(profile.locations.max())
        end = (1 - middle) / 2
        return Lottery.of([(left, end), ((left + right) / 2, middle), (right, end)])

    return rule


def test_a_witness_is_small_and_round():
    witness = audit("mean", **QUICK).witness
    assert len(witness["profile"]) == 2
    assert {row[key] for row in witness["profile"] for key in ("location", "report")} <= {
        0,
        0.25,
        0.5,
        1,
    }
    assert (
        witness["gain"]
        == witness["truthful"]["costs"][0] - witness["manipulated"]["costs"][0]
        > 0.1
    )


def test_no_claim_is_read():
    assert audit(replace(rule_named("midpoint"), claims=Claims()), **QUICK).verdict == "manipulable"
    slandered = replace(rule_named("mdm"), claims=rule_named("mean").claims)
    assert audit(slandered, **QUICK).verdict == "none-found"


def test_faint_faults_are_caught_and_rounding_is_not():
    assert audit(ends_and_middle(0.50001), **QUICK).verdict == "manipulable"
    assert (
        audit(ends_and_middle(0.5, np.float32), trials=2000, objectives=["magc"]).verdict
        == "none-found"
    )
    assert audit("rm", domain=(1e9, 1e9 + 1), **QUICK).verdict == "none-found"


def test_a_fault_beyond_the_small_profiles_is_found():
    def lapses_in_a_crowd(profile):
        return profile.locations.mean() if len(profile) > 9 else profile.locations.min()

    assert len(audit(lapses_in_a_crowd, **QUICK).witness["profile"]) == 10


def test_a_rule_that_draws_is_told_not_to():
    with pytest.raises(InputError, match="must not draw"):
        audit(lambda profile, rng=random.Random(0): rng.choice(profile.locations), **QUICK)  # noqa: B008


@pytest.mark.parametrize(
    ("rule", "options", "verdict"),
    [
        ("mgdm", {"lies": "group"}, "manipulable"),
        ("mdm", {"lies": "both"}, "none-found"),
        ("mean", {"lies": "group"}, "none-found"),
        ("mdm", {"coalitions": "group"}, "none-found"),
        ("mdm", {"coalitions": "group", "coalition_goal": "total"}, "manipulable"),
        ("mgdm", {"coalitions": "group", "coalition_goal": "total"}, "none-found"),
        ("mgdm", {"coalitions": "A+B", "coalition_goal": "total"}, "manipulable"),
        ("mdm", {"coalitions": "neighbours:0", "coalition_goal": "total"}, "none-found"),
        ("kldm:5", {}, "none-found"),
        ("group-median:north", {}, "none-found"),
    ],
)
def test_lies_and_coalitions_are_honoured(rule, options, verdict):
    assert audit(rule, **QUICK, **options).verdict == verdict


@pytest.mark.parametrize(
    ("rule", "objective", "least", "bound"),
    [
        ("mgdm", "mtgc", 2.95, 3),
        ("mgdm", "magc", 2.95, 3),
        ("nrm", "magc", 1.97, 2),
        ("mdm", "magc", 2.95, 3),
        ("ldm", "iif1", 3.9, 4),
    ],
)
def test_tight_bounds_are_rediscovered(rule, objective, least, bound):
    found = audit(rule, objectives=[objective], trials=2500, lies="group").worst[objective]["ratio"]
    assert least <= found <= bound + 1e-9


def test_a_seed_repeats_an_audit():
    assert (
        audit("nrm", seed=4, **QUICK)
        == audit("nrm", seed=4, **QUICK)
        != audit("nrm", seed=5, **QUICK)
    )


@pytest.mark.parametrize("flags", ["mean", "mgdm --lies group"])
def test_run_replays_what_an_audit_writes(cli, flags):
    said = cli(f"audit {flags} --trials 300 --objective magc --out o --json")
    witness, worst = (
        cli(line.removeprefix("Replay with: ") + " --json").json
        for line in said.err.splitlines()[-2:]
    )
    rule = flags.split()[0]
    assert (
        witness["mechanisms"][rule]["final"]["facility"]
        == said.json["witness"]["manipulated"]["facility"]
    )
    assert (
        worst["mechanisms"][rule]["truthful"]["objectives"]["magc"]["ratio"]
        == said.json["worst"]["magc"]["ratio"]
    )
    assert "The lie moves the facility" in cli(f"audit {flags} --trials 300 --objective magc").out
