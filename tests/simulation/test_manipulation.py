import networkx as nx
import numpy as np
import pytest

from agents import Report
from agents.behaviours import learning
from agents.ties import alliances
from mechanisms import InputError, Profile
from simulation import run
from tests import reference

UNIT = {"domain": (0, 1), "start": "truthful", "schedule": "sequential"}
GAMEABLE = [(0, "A", 1), (0, "B", 1), (0.25, "B", 1), (0.25, "B", 1)]
TOWN = [(0.1, "A", 1), (0.3, "A", 1), (0.5, "B", 1), (0.6, "B", 1), (0.9, "B", 1)]


def site(result):
    (play,) = result.plays.values()
    return play.final.facility.positions[0]


def test_the_optimum_is_gamed_and_the_result_says_how():
    said = run([(0, "A", 1), (0.5, "B", 1)], "opt-mtgc", **UNIT).to_dict()["mechanisms"]["opt-mtgc"]
    assert (said["status"], said["best_response"]) == ("equilibrium", "search")
    assert said["change"]["objectives"]["mtgc"] == pytest.approx(0.25)
    assert (said["change"]["gained"], said["change"]["lost"]) == (["B"], ["A"])


def test_a_function_plays_as_the_built_in_rule_does():
    def mean(profile):
        return np.average(profile.locations, weights=profile.counts)

    assert site(run(TOWN, mean, **UNIT)) == pytest.approx(site(run(TOWN, "mean", **UNIT)), abs=1e-8)


def test_a_rule_sees_only_claimed_groups():
    seen = set()

    def last_group(profile):
        seen.add(profile.labels)
        return profile.locations[profile.groups == profile.groups.max()].min()

    run([(0.2, "A", 1), (0.8, "B", 1)], last_group, lies="group", **UNIT)
    assert seen == {("A", "B"), ("B",)}


def test_a_false_label_pays_and_costs_stay_with_true_groups():
    result = run([(0.25, "B", 1), (0.5, "A", 1)], "mgdm", lies="group", **UNIT)
    play = result.plays["mgdm"]
    assert (site(result), play.truthful_share, play.final.groups["A"]["total"]) == (0.25, 0.5, 0.25)
    assert result.graph.edges[0, "group:A"] == {"kind": "claim", "rules": "mgdm"}
    assert result.graph.edges[0, "group:B"] == {"kind": "member"}


def test_false_labels_die_out_where_groups_are_not_read():
    assert run(TOWN, "mdm", lies="both").plays["mdm"].truthful_share == 1


def test_a_group_games_the_median_only_in_total():
    assert site(run(GAMEABLE, "mdm", coalitions="group", **UNIT)) == 0
    result = run(GAMEABLE, "mdm", coalitions="group", coalition_goal="total", **UNIT)
    assert site(result) == 0.25
    paid = result.coalitions()[["coalition", "side", "group", "people_worse_off", "change"]]
    assert paid.values.tolist() == [["B", "inside", "B", 1, -0.25], ["B", "outside", "A", 1, 0.25]]
    assert set(result.moves()["coalition"]) == {"B"}


def test_no_group_games_mgdm():
    for rows in reference.cases(40, 40):
        options = {"coalitions": "group", "coalition_goal": "total", "start": "truthful"}
        assert run(reference.profile_of(rows), "mgdm", **options).plays["mgdm"].rounds == 0


@pytest.mark.parametrize("rule", ["mdm", "mgdm", "balanced", "rm"])
def test_coalitions_that_must_all_gain_come_back_to_the_truth(rule):
    for seed in range(5):
        play = run(TOWN, rule, coalitions="group", seed=seed).plays[rule]
        assert (play.status, play.truthful_share) == ("equilibrium", 1)


def test_every_member_gains_from_a_strict_coalition_s_move():
    for rule in ("mean", "opt-magc"):
        moves = run(TOWN, rule, coalitions="group", behaviour="strict", rounds=5, **UNIT).moves()
        assert len(moves)
        assert (moves["cost_after"] < moves["cost_before"]).all()


def test_a_coalition_can_claim_a_label_together():
    rows = [(0.1, "A", 1), (0.2, "A", 1), (0.8, "B", 1), (0.9, "B", 1), (1, "B", 1)]
    result = run(rows, "mgdm", coalitions="A", lies="group", **UNIT)
    assert result.coalitions()["action"][0] == "claims B"


@pytest.mark.parametrize(
    ("coalitions", "expected"),
    [
        ("group", {"A": [0, 1], "B": [2, 3, 4]}),
        ("A+B", {"A+B": [0, 1, 2, 3, 4]}),
        ("B", {"B": [2, 3, 4]}),
        ("neighbours:0.2", {"A": [0, 1], "B": [2, 3]}),
        (nx.Graph([(1, 2), (2, 4)]), {"A+B": [1, 2, 4]}),
    ],
)
def test_coalitions_are_components_of_ties(coalitions, expected):
    members = {}
    for agent, name in run(TOWN, "mdm", coalitions=coalitions).graph.nodes(data="coalition"):
        members.setdefault(name, []).append(agent)
    members.pop(None)
    assert members == expected


def test_labels_may_hold_a_plus():
    assert alliances("65++18-64,0-17", ("0-17", "18-64", "65", "65+")) == [[1, 3], [0]]


def test_noise_follows_the_logit():
    alone = Profile.from_rows([(0, "A", 1)], (0, 1))
    result = run(alone, "mdm", behaviour="noisy", temperature=1, grid=2, rounds=1500, window=1500)
    assert result.plays["mdm"].averages["truthful_share"] == pytest.approx(
        1 / (1 + np.exp(-1)), abs=0.04
    )
    assert result.plays["mdm"].status == "round-limit"


def test_cooling_ends_on_best_responses():
    play = run(
        [(0.37, "A", 1)], "mdm", domain=(0, 1), behaviour="noisy", cooling=0.8, rounds=80
    ).plays["mdm"]
    assert play.averages["truthful_share"] == 1


def test_a_learner_s_regret_falls_and_is_measured_right():
    result = run([(0.3, "A", 1)], "mdm", domain=(0, 1), behaviour="learning", grid=3, rounds=1500)
    rounds = result.rounds()
    assert rounds["regret"][1500] < 0.4 * rounds["regret"][30]
    assert rounds["regret"][1500] == pytest.approx(
        rounds["average:A"][1:].mean()
    )  # The truth costs 0.


def test_a_learner_needs_nothing_but_its_own_cost():
    class Blindfold:
        def __init__(self):
            self.menu, self.memory = [Report(0.0, 0), Report(1.0, 0)], {}
            self.rng, self.width, self.paid = np.random.default_rng(0), 1.0, 0.0

    turn, choices = Blindfold(), []
    for _ in range(300):
        choices.append(learning(turn).location)
        turn.paid = 1 - choices[-1]
    assert np.mean(choices[-100:]) > 0.9


def test_behaviours_mix_by_group_and_by_share():
    mix = ["strict", "honest@25%", "G1=noisy", "G1=learning@0.5"]
    said = run("uniform:people=120,groups=3", "mdm", behaviour=mix, rounds=2).to_dict()
    assert said["people_by_behaviour"] == {"strict": 60, "honest": 20, "noisy": 20, "learning": 20}


def test_a_behaviour_of_one_s_own_is_certified_unless_it_uses_chance():
    def shy(turn):
        return (turn.truth.location + turn.best.location) / 2 if turn.gain > 0.05 else turn.current

    def fickle(turn):
        return turn.truth if turn.rng.random() < 0.99 else 0.0

    assert run(TOWN, "mdm", behaviour=shy).plays["mdm"].status == "equilibrium"
    play = run(TOWN, "mdm", behaviour={"A": fickle}, rounds=8).plays["mdm"]
    assert (play.status, play.averages["rounds"]) == ("round-limit", 2)


@pytest.mark.parametrize(
    ("behaviour", "words"),
    [
        (lambda turn: 7, "not a place in the domain"),
        (lambda turn: Report(0.5, "B"), "--lies group"),
    ],
)
def test_a_behaviour_cannot_break_the_game(behaviour, words):
    with pytest.raises(InputError, match=words):
        run(TOWN, "mdm", behaviour=behaviour)


def test_the_worst_start_can_be_replayed(cli):
    said = cli("run clusters:people=12 -m mean --rounds 1 --starts 12 --json").json
    spread = said["mechanisms"]["mean"]["starts"]["objectives"]["magc"]
    assert spread["ratio"]["min"] < spread["ratio"]["max"]
    again = cli(f"{said['command']} --starts 1 --seed {spread['worst_seed']} --json").json
    assert (
        again["mechanisms"]["mean"]["final"]["objectives"]["magc"]["ratio"]
        == spread["ratio"]["max"]
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--coalition-goal total", "needs --coalitions"),
        ("--temperature 0.2", "noisy"),
        ("--coalitions group --behaviour learning", "cannot be used"),
        ("--coalitions group --behaviour honest", "no effect"),
        ("--coalitions G1+G9", "'G9'"),
        ("--coalitions neighbours:far", "radius"),
        ("--behaviour G9=strict", "'G9'"),
        ("--behaviour strcit", "'strict'"),
        ("--behaviour strict --behaviour honest", "both"),
        ("--behaviour strict@70% --behaviour honest@0.5", "100%"),
        ("--lies group --start extreme", "--lies"),
        ("--start given", "report"),
        ("--starts 3 --start truthful --schedule sequential", "random"),
        ("--activation 0", "above 0"),
        ("--seed -1", "0 or more"),
        ("-m kldm:9", "9 people"),
        ("-m group-median:X", "'X'"),
        ("--groups a,b", "for tables"),
        ("--figures svg", "--out"),
    ],
)
def test_what_cannot_work_is_refused_in_words(cli, flags, words):
    assert cli(f"run example-1 {flags}").refuses(words)
