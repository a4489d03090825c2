"""From whatever a user gives as a source to a town."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mechanisms.errors import InputError, unknown
from mechanisms.profile import Profile
from scenarios.generators import GENERATORS, generate, is_generator
from scenarios.options import SPACE_OPTIONS, TABLE_OPTIONS, SpaceOptions, TableOptions, flag
from scenarios.paper_instances import INSTANCES, instance, is_instance
from scenarios.scenario import Scenario, Story
from scenarios.scripts import names_in
from scenarios.town import Residents, Town, settle

CIVIC = {
    script.stem.replace("_", "-"): script
    for script in sorted(Path(__file__).with_name("civic").glob("[a-z]*.py"))
}


def script_of(source: object, folder: Path) -> Path | None:
    """The scenario script that a source names, if it names one."""
    if not isinstance(source, str | os.PathLike):
        return None
    path = folder / source
    if path.suffix.lower() == ".py":
        return path
    return None if _is_file(path) else CIVIC.get(str(source))


def scenario_in(script: Path) -> Scenario:
    scenario = names_in(script).get("scenario")
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"{script} must define `scenario = Scenario(residents, ...)`, "
            "after `from scenarios import Scenario`."
        )
    return scenario


def load_town(
    source: Any,
    options: Mapping[str, Any],
    folder: Path = Path(),
    seed: int = 0,
    with_reports: bool = False,
) -> Town:
    """Read or make the residents, and place them. A relative source is looked for in `folder`."""
    table = TableOptions(**{name: options[name] for name in TABLE_OPTIONS if name in options})
    space = SpaceOptions(**{name: options[name] for name in SPACE_OPTIONS if name in options})
    notices: list[str] = []
    path = folder / source if isinstance(source, str | os.PathLike) else None
    story = Story()
    if isinstance(source, Profile) or (path and not _is_file(path)):
        residents, story = _made(source, seed, 2 if space.space == "plane" else 1)
        if table.given():
            raise InputError(f"{flag(table.given()[0])} is for tables; {residents.name} is none.")
        if with_reports:
            raise InputError(
                f"--start given needs a table with a report column: {residents.name} is none."
            )
    else:
        from scenarios.readers.residents import read_residents  # Loads pandas.

        plane = space.space == "plane"
        residents = read_residents(path or source, table, notices, plane, with_reports)
    route = None
    if space.route is not None:
        from scenarios.readers.routes import read_route

        route = read_route(space.route, residents.geographic)
    town = settle(residents, space, route, notices)
    files = [Path(f) for f in (path, table.places, space.route) if isinstance(f, str | os.PathLike)]
    parts = [part for file in files if _is_file(file) for part in _with_sidecars(file)]
    return replace(town, story=story, notices=tuple(notices), inputs=tuple(parts))


def _made(source: Any, seed: int, axes: int) -> tuple[Residents, Story]:
    if is_generator(source):
        return generate(source, seed, axes), Story(synthetic=True)
    if isinstance(source, Profile):
        name, profile, story = "the profile", source, Story()
    elif is_instance(source):
        used_in = INSTANCES[source.partition(":")[0]].used_in
        name, profile = source, instance(source)
        story = Story(credit=f"Zhou, Li and Chan (IJCAI 2022), {used_in}.", synthetic=True)
    elif os.path.isdir(source):  # noqa: PTH112
        raise InputError(f"{source} is a folder. Name a file in it.")
    elif Path(str(source).partition(":")[0]).suffix or os.sep in str(source):
        raise InputError(f"{source}: there is no such file. Check its name and folder.")
    else:
        names = [*CIVIC, *GENERATORS, *INSTANCES]
        raise InputError(unknown("file or built-in source", str(source).partition(":")[0], names))
    labels = [profile.labels[group] for group in profile.groups.tolist()]
    counts = profile.counts.astype(float)
    return Residents(name, profile.locations, labels, counts, domain=profile.domain), story


def _is_file(path: Path) -> bool:
    """True for pipes too, and False for a name that no file could have."""
    return os.path.exists(path) and not os.path.isdir(path)  # noqa: PTH110, PTH112


def _with_sidecars(file: Path) -> list[Path]:
    if file.suffix.lower() != ".shp":
        return [file]
    return sorted(
        part for part in file.parent.iterdir() if part.stem == file.stem and part.is_file()
    )
