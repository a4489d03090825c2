"""A plan: a source and options, merged with what its script suggests, checked and loaded."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from agents.behaviours import BEHAVIOURS
from mechanisms.errors import InputError, unknown
from mechanisms.objectives import MAIN_OBJECTIVES, objective_named
from mechanisms.rule import Rule
from mechanisms.rules import rule_named
from scenarios import Scenario
from scenarios.generators import is_generator
from scenarios.options import SPACE_OPTIONS, TABLE_OPTIONS, as_list, flag
from scenarios.scripts import file_of, function_at
from scenarios.sources import load_town, scenario_in, script_of
from scenarios.town import Town, place_sites
from simulation.settings import SETTINGS, Settings, spell_behaviours
from simulation.storage import is_result, load

DEFAULT_RULES = ("mdm", "mgdm", "nrm", "balanced", "mean")
TOWN_OPTIONS = (*TABLE_OPTIONS, *SPACE_OPTIONS)
OPTIONS = (*TOWN_OPTIONS, "rules", "objectives", *SETTINGS)
_FLAGS = {"rules": "-m", "objectives": "--objective", "sites": "--site"}
# Giving the first of these replaces the others, where a script sets them.
_REPLACES = {
    "groups": ("group", "count"),
    "group": ("groups",),
    "location": ("lat", "lon", "x", "y"),
    "lat": ("location", "x", "y"),
    "x": ("location", "lat", "lon"),
    "space": ("route",),
    "bearing": ("route",),
}


@dataclass(frozen=True)
class Plan:
    town: Town
    rules: list[Rule]
    objectives: list[str]
    settings: Settings
    command: str | None
    """The command line that does the same, unless something was passed in memory."""
    behaviours: dict[str, Callable[..., Any]] = field(default_factory=dict)
    """The users' own, by the names that the settings use."""
    asked: dict[str, Any] = field(default_factory=dict)
    """The options that were given and take effect."""
    recipe: tuple[str, dict[str, Any]] | None = None
    """The generator and options that made the town, if one did."""

    def with_seed(self, seed: int) -> Plan:
        """The plan that the same options make under another seed: a generated town changes too."""
        town = load_town(*self.recipe, seed=seed) if self.recipe else self.town
        return replace(self, town=town, settings=replace(self.settings, seed=seed))


def make_plan(
    source: Any,
    options: Mapping[str, Any],
    playing: bool = True,
    folder: Path = Path(),
    lenient: bool = False,
) -> Plan:
    """Relative paths in the options start at `folder`, and those in a script at its own.

    If `lenient`, a setting that would have no effect is dropped instead of refused.
    """
    asked = _known(options)
    if not playing and (extra := [name for name in SETTINGS if name in asked and name != "seed"]):
        raise InputError(f"{flag(extra[0])} is a setting of play, and compare plays no rounds.")
    script = script_of(source, folder)
    scenario = scenario_in(script) if script else source
    stored = None
    if not isinstance(scenario, Scenario):
        saved = isinstance(source, str | os.PathLike) and is_result(folder / source)
        stored, scenario = _replay(folder / source, asked) if saved else (None, Scenario(source))
    home = script.parent if script else folder
    suggested = _known(scenario.options, f"{script}: " if script else "")
    for name in set(asked) & set(_REPLACES):
        if (name, asked[name]) != ("space", "corridor"):
            suggested = {k: v for k, v in suggested.items() if k not in _REPLACES[name]}
    merged = {**suggested, **asked}
    folders = {name: folder if name in asked else home for name in OPTIONS}
    for name in ("places", "route"):
        if isinstance(merged.get(name), str | os.PathLike):
            merged[name] = folders[name] / merged[name]

    names = SETTINGS if playing else ("seed",)
    chosen = Settings.of({name: merged[name] for name in names if name in merged})
    idle = chosen.without_effect()
    if not lenient and (refused := [name for name in idle if name in asked]):
        raise InputError(f"{flag(refused[0])} would have no effect: {idle[refused[0]]}.")
    asked = {name: value for name, value in asked.items() if name not in idle}
    settings = replace(chosen, **{name: getattr(Settings, name) for name in idle})
    settings.refuse_clashes()
    rules = _rules(merged.get("rules") or DEFAULT_RULES, folders["rules"])
    objectives = read_objectives(merged.get("objectives") or MAIN_OBJECTIVES)
    behaviours = _behaviours(merged.get("behaviour"), settings, folders["behaviour"])

    town = stored or load_town(
        scenario.residents, merged, home, settings.seed, settings.start == "given"
    )
    recipe = None
    if is_generator(scenario.residents) and town.story.synthetic:
        recipe = scenario.residents, {n: merged[n] for n in TOWN_OPTIONS if n in merged}
    for rule in rules:
        rule.check_fit(town.population)
    if (
        len(town.population.axes) > 1
        and settings.has_coalitions
        and settings.coalition_goal == "each"
    ):
        raise InputError(
            "--coalition-goal each does not split by axis, since a member may trade a loss on one "
            "for a gain on the other. In the plane, use --coalition-goal total."
        )
    references = [*((r.name, "rules") for r in rules), *((b, "behaviour") for b in behaviours)]
    code = [folders[option] / file for name, option in references if (file := file_of(name))]
    town = replace(town, inputs=(*town.inputs, *code, *filter(None, [script])))
    if script or isinstance(source, Scenario):
        story = replace(scenario.story, synthetic=scenario.story.synthetic or town.story.synthetic)
        town = replace(town, story=story, source=str(source) if script else town.source)
    command = command_for(
        town.source if recipe and is_generator(source) else source, asked, playing
    )
    return Plan(town, rules, objectives, settings, command, behaviours, asked, recipe)


def resolve_rule(rule: Any, folder: Path = Path()) -> Rule:
    """A rule from its name, from FILE.py:NAME, or from a function."""
    if isinstance(rule, Rule):
        return rule
    if callable(rule):
        return Rule.from_function(rule)
    if file_of(rule):
        return Rule.from_function(function_at(rule, folder), rule)
    return rule_named(str(rule))


def command_for(source: Any, options: Mapping[str, Any], playing: bool = True) -> str | None:
    if not isinstance(source, str | os.PathLike):
        return None
    words = ["fairsite", "run" if playing else "compare", str(source)]
    for name in (name for name in OPTIONS if name in options):
        value, option = options[name], _FLAGS.get(name, flag(name))
        if isinstance(value, bool):
            words += [option] * value
        elif name == "domain":
            ends = [str(end) for part in as_list(value) for end in as_list(part)]
            words += [w for at in range(0, len(ends), 2) for w in (option, *ends[at : at + 2])]
        elif (texts := _spelt(name, value)) is None:
            return None
        else:
            for text in texts:
                words += [f"{option}={text}"] if text.startswith("-") else [option, text]
    return shlex.join(words)


def _spelt(name: str, value: Any) -> list[str] | None:
    """An option's value as the words of its flag, or None if it lives only in memory."""
    if name == "behaviour":
        texts, functions = spell_behaviours(value)
        return None if functions else list(texts)
    if name in ("places", "route", "coalitions"):
        return [str(value)] if isinstance(value, str | os.PathLike) else None
    if isinstance(value, Mapping):
        if name == "where":
            return [f"{key}={item}" for key, items in value.items() for item in as_list(items)]
        value = [f"{key}={','.join(map(str, as_list(item)))}" for key, item in value.items()]
    if any(map(callable, as_list(value))):
        return None
    words = list(map(str, as_list(value)))
    return [",".join(words)] if name in ("groups", "drop_rows") else words


def _known(options: Mapping[str, Any], where: str = "") -> dict[str, Any]:
    for name in options:
        if name not in OPTIONS:
            raise InputError(where + unknown("option", name, OPTIONS))
    return {name: value for name, value in options.items() if value is not None}


def _rules(wanted: Any, folder: Path) -> list[Rule]:
    if isinstance(wanted, Mapping):
        return [
            replace(resolve_rule(rule, folder), name=str(name)) for name, rule in wanted.items()
        ]
    rules: dict[str, Rule] = {}
    for entry in as_list(wanted):
        rule = resolve_rule(entry, folder)
        if rule.name in rules and not isinstance(entry, str):
            raise InputError(f"two rules are named {rule.name}. Give rules={{name: rule, ...}}.")
        rules[rule.name] = rule
    return list(rules.values())


def read_objectives(wanted: Any) -> list[str]:
    names = [name.strip() for entry in as_list(wanted) for name in str(entry).split(",")]
    return [objective_named(name.lower()).name for name in dict.fromkeys(names)]


def _behaviours(value: Any, settings: Settings, folder: Path) -> dict[str, Callable[..., Any]]:
    functions = spell_behaviours(value)[1]
    for name in sorted(settings.behaviours - set(BEHAVIOURS) - set(functions)):
        if not file_of(name):
            raise InputError(unknown("behaviour", name, [*BEHAVIOURS, "FILE.py:NAME"]))
        functions[name] = function_at(name, folder)
    return functions


def _replay(path: Path, asked: Mapping[str, Any]) -> tuple[Town, Scenario]:
    """The people and choices of a saved result. Opening one never runs code that it names."""
    result = load(path)
    if fixed := [name for name in TOWN_OPTIONS if name in asked and name != "sites"]:
        raise InputError(
            f"{flag(fixed[0])} does not apply to {path}: its people are already placed."
        )
    options: dict[str, Any] = {"rules": list(result.truthful), "objectives": result.objectives}
    options |= asdict(result.settings) if result.settings else {}
    own = {
        "rules": [rule for rule in result.truthful if rule in result.own_rules],
        "behaviour": sorted(result.settings.behaviours - set(BEHAVIOURS))
        if result.settings
        else [],
    }
    for option, names in own.items():
        if names and option not in asked:
            raise InputError(
                f"{path} used {names[0]}, which is code of your own and is not stored. "
                f"Name what to run with {_FLAGS.get(option, flag(option))}."
            )
    town, notices = result.town, list(result.town.notices)
    if asked.get("start", options.get("start")) == "given" and town.reports is None:
        raise InputError(f"--start given needs a report column, and {path} stores none.")
    sites = place_sites(asked.get("sites"), town.geography, town.units, notices) or town.sites
    town = replace(town, sites=sites, notices=tuple(notices), inputs=(path,))
    return town, Scenario(None, **options)
