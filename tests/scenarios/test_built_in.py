"""Generators, scripts, and the lesson that each civic scenario states."""

import pytest

from scenarios import Scenario
from scenarios.generators import GENERATORS
from scenarios.sources import load_town
from simulation import compare, run


@pytest.mark.parametrize("name", GENERATORS)
def test_generators_are_seeded_and_pinned(name):
    town, same, other = (
        load_town(f"{name}:people=50,groups=4", {}, seed=seed) for seed in (1, 1, 2)
    )
    assert town.population.rows() == same.population.rows() != other.population.rows()
    assert load_town(town.source, {}, seed=9).population.rows() == town.population.rows()
    assert (town.population.people, len(town.population.labels), town.story.synthetic) == (
        50,
        4,
        True,
    )
    assert 0 <= town.population.domain[0] < town.population.domain[1] <= 1


def test_generators_have_their_shapes():
    assert all(
        int(3 * x) + 1 == int(label[1])
        for x, label, _ in load_town("segregated", {}).population.rows()
    )
    rows = load_town("remote-minority:share=0.07", {}).population.rows()
    assert [label for x, label, _ in rows if x > 0.7] == ["G2"] * 7


def test_flags_override_a_script_whose_paths_start_beside_it(cli, write):
    write("town/t.csv", "km,old,young\n0,1,0\n1,2,3\n")
    write("town/mine.py", "def last(p):\n    return p.locations.max()\n")
    write(
        "town/plan.py",
        "from scenarios import Scenario\n"
        "scenario = Scenario('t.csv', location='km', groups=['old', 'young'],\n"
        "    rules=['mine.py:last'],\n"
        "    coalitions='group', coalition_goal='total', activation=0.5, start='truthful')\n",
    )
    assert list(cli("run town/plan.py --json").json["mechanisms"]) == ["mine.py:last"]
    said = cli("run town/plan.py -m mdm --coalitions none --groups old --json").json
    assert (list(said["mechanisms"]), said["population"]["people"]) == (["mdm"], 3)
    assert (said["settings"]["coalitions"], said["settings"]["activation"]) == ("none", 0.5)


def test_a_misspelt_keyword_in_a_script_is_refused(cli, write):
    write(
        "s.py", "from scenarios import Scenario\nscenario = Scenario('uniform', behavior='strict')"
    )
    assert cli("run s.py").refuses("s.py", "'behaviour'")


def test_a_scenario_in_memory():
    result = run(Scenario("uniform:people=4", title="Four", space="plane", rules="mdm"), seed=2)
    assert (result.town.title, result.town.population.locations.shape) == ("Four", (4, 2))


def test_valley_clinic():
    optima = compare("valley-clinic").optima
    assert optima["mtgc"].position < 10
    assert optima["magc"].position > optima["mtgc"].position + 10


def test_library():
    result = run("library")
    assert (result.change("mdm")["gained"], result.change("mdm")["lost"]) == (
        ["New estate"],
        ["Old town"],
    )
    assert result.plays["mgdm"].rounds == 0
    assert run("library", coalitions="none").summary()["rounds"].max() == 0


def test_rail_station():
    result = compare("rail-station")
    yard, summit = result.sites["Goods yard"], result.sites["Summit"]
    assert yard.values["mtgc"] < summit.values["mtgc"]
    assert summit.values["magc"] < yard.values["magc"]
    rule = result.truthful["balanced-average"].facility
    assert rule.cost(summit.facility.positions[0]) < rule.cost(yard.facility.positions[0])


def test_election():
    result = run("election-1996")
    people, reports = result.town.population, result.ending("mean").reports
    assert people.people == 944
    assert people.counts[(reports == 1) | (reports == 7)].sum() > 0.75 * 944
    assert result.plays["mdm"].rounds == 0


def test_georgia():
    result = compare("georgia-centre")
    outcome = result.truthful["mgdm"]
    assert result.town.population.people == 6_478_216
    assert outcome.facility.cost(result.town.sites["Atlanta"]) < 25
    assert outcome.groups["Rural"]["average"] > 4 / 3 * outcome.groups["Urban"]["average"]
