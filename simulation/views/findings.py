"""A result in plain words."""

from __future__ import annotations

from mechanisms.lottery import Lottery
from mechanisms.profile import Point
from scenarios.town import Town
from simulation.outcome import Outcome
from simulation.result import Result
from simulation.views import words
from simulation.views.maps import mapped_objective


def headline(result: Result) -> list[str]:
    """The fairest site, the rule that comes nearest, and where lying pays."""
    town, objective, said = result.town, mapped_objective(result), []
    if objective:
        best = result.optima[objective]
        promise = f"the {words.meaning(objective)} is {words.score(town, objective, best.value)}"
        if objective == "magc":
            promise = f"no group travels more than {words.distance(town, best.value)} on average"
        said.append(f"The fairest site is {_at(town, best.position)}: there, {promise}.")
        scores = {
            rule: result.plays[rule].standing()[1][objective]
            if result.plays
            else outcome.values[objective]
            for rule, outcome in result.truthful.items()
        }
        least = min(scores.values())
        nearest = [rule for rule, value in scores.items() if value <= least * (1 + 1e-9)]
        if len(nearest) < len(scores):
            when = "Once people have played" if result.plays else "If everybody tells the truth"
            verb = "comes" if len(nearest) == 1 else "come"
            said.append(
                f"{when}, {words.joined(nearest)} {verb} nearest to that, with {words.score(town, objective, least)}."
            )
    gamed = [
        rule
        for rule in result.truthful
        if result.incentive(rule).gain > 0 or _paid_in_play(result, rule)
    ]
    safe = [rule for rule in result.truthful if rule not in gamed]
    if gamed:
        said.append(f"Lying pays under {words.joined(gamed, 12)}.")
    if safe:
        said.append(f"No lie that pays was found under {words.joined(safe, 12)}.")
    return said


def about_rule(result: Result, rule: str) -> list[str]:
    outcome = result.truthful[rule]
    said = [
        f"With truthful reports, {_placing(result.town, outcome.facility)}.",
        *about_outcome(result, outcome),
    ]
    return [*said, _incentive(result, rule), *(_play(result, rule) if result.plays else [])]


def about_outcome(result: Result, outcome: Outcome) -> list[str]:
    """Who bears most, and how far that is from the fairest."""
    town, groups = result.town, outcome.groups
    label = max(groups, key=lambda name: groups[name]["average"])
    said = [
        f"The group {label} travels furthest: {words.distance(town, groups[label]['average'])} on average."
    ]
    if objective := mapped_objective(result):
        best, ratio = result.optima[objective], outcome.ratios[objective] or 1.0
        away = words.distance(town, outcome.facility.cost(best.position))
        where = f"The site is {away} from the fairest one{', on average' * (len(outcome.facility.positions) > 1)}"
        measure = (
            "the worst-off group's trip"
            if objective == "magc"
            else f"the {words.meaning(objective)}"
        )
        if ratio < 1 + 1e-9:
            said.append("No site is fairer by this measure.")
        elif ratio == float("inf"):
            said.append(
                f"{where}, where {measure} would be {words.score(town, objective, best.value)}."
            )
        else:
            draw = " in each draw, on average," * (len(outcome.facility.positions) > 1)
            said.append(
                f"{where}, and {measure}{draw} is {words.percent(ratio - 1) if ratio < 2 else f'{ratio - 1:,.0%}'} more than it need be."
            )
    return said


def _paid_in_play(result: Result, rule: str) -> bool:
    """Whether lies outlasted agents who prefer the truth, or were told from a truthful start."""
    play, settings = result.plays.get(rule), result.settings
    if (
        not play
        or not settings
        or play.averages
        or not settings.behaviours <= {"truth-biased", "strict", "honest"}
    ):
        return False
    if settings.start == "truthful":
        return play.rounds > 0
    return (
        "strict" not in settings.behaviours
        and play.status != "round-limit"
        and play.truthful_share < 1
    )


def _incentive(result: Result, rule: str) -> str:
    found, population = result.incentive(rule), result.town.population
    if found.gain > 0:
        label = population.labels[population.groups[found.agent]]
        saving = words.distance(result.town, found.gain)
        return f"Lying pays: by giving a false place, one agent of {label} would save each of its people {saving}."
    among = (
        ""
        if found.checked == len(population)
        else f", among the {found.checked:,} that were checked"
    )
    return f"No agent was found to gain by giving a false place on its own{among}."


def _play(result: Result, rule: str) -> list[str]:
    play, change = result.plays[rule], result.change(rule)
    share, rounds = words.percent(play.standing()[0]), words.counted(play.rounds, "round")
    if play.averages:
        said = [
            f"In play, people kept experimenting; over the last rounds, {share} told the truth."
        ]
    elif play.truthful_share == 1:
        return [
            f"In play, everybody was telling the truth after {rounds}."
            if play.rounds
            else "In play, nobody left the truth."
        ]
    else:
        how = {
            "equilibrium": f"reports settled after {rounds}"
            if play.rounds
            else "nobody changed a report",
            "cycle": f"reports went round in a cycle of {play.cycle_length} rounds",
            "round-limit": "reports had not settled when the rounds ran out",
        }[play.status]
        said = [f"In play, {how}, with {share} of people truthful."]
    if play.coalition_moves and _paid_in_play(result, rule):
        said.append(
            f"Acting together paid for {words.joined(list(dict.fromkeys(m['coalition'] for m in play.coalition_moves)))}."
        )
    if false := play.trace["false_label_share"][-1]:
        said.append(f"{words.percent(false)} of people claimed a group that is not theirs.")
    if play.final.facility != result.truthful[rule].facility:
        said.append(f"In the end {_placing(result.town, play.final.facility)}.")
    fates = [f"{words.joined(change[fate])} {fate}" for fate in ("gained", "lost") if change[fate]]
    return said + [f"Against truthful reports, {'; '.join(fates)}."] * bool(fates)


def _placing(town: Town, facility: Lottery) -> str:
    if len(facility.positions) == 1:
        return f"the facility stands {_at(town, facility.positions[0])}"
    if len(facility.positions) > 3:
        likeliest, chance = max(facility, key=lambda draw: draw[1])
        return f"a draw picks one of {len(facility.positions)} sites, most likely ({words.percent(chance)}) the one {_at(town, likeliest)}"
    return "a draw picks the site: " + "; ".join(
        f"{words.percent(p)} {_at(town, site)}" for site, p in facility
    )


def _at(town: Town, point: Point) -> str:
    geography, place = town.geography, f"{words.position(town, point)} {town.units}".strip()
    if not geography:
        return f"at {place}"
    mapped = words.on_the_map(town, point)
    if geography.projection:
        mapped = "latitude {}, longitude {}".format(*str(mapped).split(", "))
    if geography.is_plane:
        return f"at {mapped or place}"
    return f"{place} along the {'corridor' if geography.route is None else 'route'} ({mapped})"


def assumptions(result: Result) -> list[str]:
    town, population, settings = result.town, result.town.population, result.settings
    line = "Distance is measured along one line; any distance to reach that line is left out."
    plane = "Distance is grid distance: the sum along two axes at right angles. Ratios are for these residents only."
    said = [
        plane if len(population.axes) > 1 else line,
        "Each person cares only about their own distance to the facility, on average if a draw picks it.",
        f"The people of one row report as one agent: {words.counted(population.people, 'person', 'people')} "
        f"make {words.counted(len(population), 'agent')}.",
        "Costs are always judged at people's true places and in their true groups.",
    ]
    said += ["The residents are synthetic: they describe no real place."] * town.story.synthetic
    if settings:
        lies = {
            "location": "where they live",
            "group": "their group",
            "both": "their place and group",
        }
        said.append(
            f"Agents may lie about {lies[settings.lies]}. Behaviour: {', '.join(settings.behaviour)}. "
            f"First reports: {settings.start}. Order of turns: {settings.schedule}, with a "
            f"{words.percent(settings.activation)} chance to revise in each of at most "
            f"{words.counted(settings.rounds, 'round')}. Seed: {settings.seed}."
        )
        if settings.behaviours == {"truth-biased"}:
            said.append("A truth-biased agent tells the truth unless a lie does strictly better.")
        if settings.has_coalitions:
            goal = (
                "every member gains"
                if settings.coalition_goal == "each"
                else "its members gain in sum"
            )
            said.append(
                f"A coalition keeps its reports, returns to the truth, or reports one place. It lies when {goal}."
            )
    if searched := [rule for rule, play in result.plays.items() if play.best_response == "search"]:
        said.append(
            f"For {words.joined(searched)}, the best lies were searched for, so a better one may exist."
        )
    return said
