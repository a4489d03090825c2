"""Results as tables on standard output."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from simulation.outcome import Outcome
from simulation.result import Result
from simulation.views import words


class Screen:
    """Prints text as text: nothing is read as markup."""

    def __init__(self) -> None:
        self.console = Console(width=None if sys.stdout.isatty() else 120, highlight=False)

    def line(self, text: str = "", style: str = "") -> None:
        self.console.print(Text(words.printable(text), style), soft_wrap=True)

    def paragraph(self, text: str, style: str = "") -> None:
        self.console.print(Text(words.printable(text), style))

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[str | list[str]]], align: str = "left"
    ) -> None:
        """A cell may be a list of lines, and a row of one cell is a heading."""
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
        for at, name in enumerate(header):
            table.add_column(
                _cell(name), justify="right" if at and align == "right" else "left", overflow="fold"
            )
        for row in rows:
            table.add_row(*map(_cell, row), style="bold" if len(row) == 1 else None)
        self.console.print(table)
        self.line()

    def wide_table(self, header: Sequence[str], rows: Sequence[Sequence[str | list[str]]]) -> None:
        """Repeats the first column, and splits the others into tables that fit the screen."""
        widths = [
            2
            + max(
                cell_len(line)
                for row in (header, *rows)
                if at < len(row)
                for line in _lines(row[at])
            )
            for at in range(len(header))
        ]
        parts: list[list[int]] = [[0]]
        for at in range(1, len(header)):
            if len(parts[-1]) > 1 and sum(widths[c] for c in [*parts[-1], at]) > self.console.width:
                parts.append([0])
            parts[-1].append(at)
        for part in parts:
            self.table(
                [header[c] for c in part],
                ([r[c] for c in part if c < len(r)] for r in rows),
                "right",
            )


def _lines(cell: str | list[str]) -> list[str]:
    return [words.printable(line) for line in ([cell] if isinstance(cell, str) else cell or [""])]


def _cell(cell: str | list[str]) -> Text:
    return Text("\n".join(_lines(cell)))


def show_result(result: Result) -> None:
    screen, town, population = Screen(), result.town, result.town.population
    screen.line()
    screen.line(town.title + " (synthetic)" * town.story.synthetic, "bold")
    if town.story.question:
        screen.paragraph(town.story.question)
    screen.paragraph(
        f"{words.counted(population.people, 'person', 'people')} in "
        f"{words.counted(len(population.labels), 'group')}, "
        f"as {words.counted(len(population), 'agent')}."
        + (" Figures read: under truthful reports → after play." if result.plays else "")
    )
    screen.line()
    names = [*result.truthful, *(f"site: {name}" for name in result.sites)]
    screen.wide_table(["", *names], _rows(result))
    _show_optima(screen, result)
    if result.endings:
        _show_starts(screen, result)
    for line in _remarks(result):
        screen.paragraph(line)
    if town.story.credit:
        screen.paragraph(f"Source: {town.story.credit}")


def _rows(result: Result) -> list[list[str | list[str]]]:
    town, plays = result.town, list(result.plays.values())
    columns = [
        [outcome, *([result.plays[rule].final] if plays else [])]
        for rule, outcome in result.truthful.items()
    ] + [[site] for site in result.sites.values()]
    rows: list[list[str | list[str]]] = []

    def add(name: str, figure: Callable[[Outcome], float | None]) -> None:
        rows.append(
            [f"  {name}", *(" → ".join(words.number(figure(o)) for o in both) for both in columns)]
        )

    if plays:
        rows.append(["ending", *map(words.ending, plays)])
        rows.append(["last change in round", *(str(play.rounds) for play in plays)])
        rows.append(["people truthful", *(words.percent(play.truthful_share) for play in plays)])
    rows += _site_rows(result, columns)
    labels = [town.population.labels[group] for group in words.shown_groups(town)]
    in_plane = len(town.population.axes) > 1
    kinds = {"average": "average grid distance", "straight_average": "in a straight line"}
    for key, title in (kinds if in_plane else {"average": "average distance"}).items():
        rows.append([words.with_units(town, title)])
        for label in labels:
            add(label, lambda outcome, g=label, k=key: outcome.groups[g][k])  # type: ignore[misc]
    for title, rated in (("ratio to the optimum", True), ("value (no optimum known)", False)):
        names = [name for name in result.objectives if (name in result.optima) == rated]
        rows += [[title]] * bool(names)
        for name in names:
            add(name, lambda o, n=name, r=rated: (o.ratios if r else o.values)[n])  # type: ignore[misc]
    if any(play.averages for play in plays):
        rows += _average_rows(result)
    return rows


def _site_rows(result: Result, columns: list[list[Outcome]]) -> list[list[str | list[str]]]:
    town = result.town

    def lines(outcome: Outcome) -> list[str]:
        said = []
        for draw, site in zip(
            words.draws(town, outcome.facility), outcome.facility.positions, strict=True
        ):
            mapped = words.on_the_map(town, site)
            if mapped and len(town.population.axes) > 1:  # Turned axes mean little to a reader.
                said.append(mapped + draw.removeprefix(words.position(town, site)))
            else:
                said += filter(None, [draw, mapped])
        return said

    in_degrees = bool(town.geography and town.geography.projection)
    units = [town.units] * (bool(town.units) and not (in_degrees and len(town.population.axes) > 1))
    units += ["lat, lon"] * in_degrees
    name = [
        "site, truthful" if result.plays else "site",
        *[f"  ({'; '.join(units)})"] * bool(units),
    ]
    rows: list[list[str | list[str]]] = [[name, *(lines(both[0]) for both in columns)]]
    if result.plays:
        played = columns[: len(result.plays)]
        after = ("the same" if a.facility == b.facility else lines(b) for a, b in played)
        rows.append(["site, after play", *after])
    return rows


def _average_rows(result: Result) -> list[list[str | list[str]]]:
    plays = list(result.plays.values())
    window = max(play.averages["rounds"] for play in plays if play.averages)
    rows: list[list[str | list[str]]] = [[f"mean of the last {words.counted(window, 'round')}"]]
    rows.append(
        ["  people truthful", *(words.percent(play.standing().truthful_share) for play in plays)]
    )
    for name in result.optima:
        rows.append(
            [f"  {name} ratio", *(words.number(play.standing().ratios[name]) for play in plays)]
        )
    if regrets := [play.regret["average"] for play in plays if play.regret]:
        rows.append([words.with_units(result.town, "regret a round"), *map(words.number, regrets)])
    return rows


def _show_optima(screen: Screen, result: Result) -> None:
    town, rows = result.town, []
    for name in result.objectives:
        row = [name, words.meaning(name), "–", "–"]
        if best := result.optima.get(name):
            mapped = words.on_the_map(town, best.position)
            site = words.position(town, best.position) + (f" at {mapped}" if mapped else "")
            row[2:] = words.score(town, name, best.value), site
        rows.append(row)
    screen.table(["objective", "meaning", "optimum", "fairest site"], rows)


def _show_starts(screen: Screen, result: Result) -> None:
    def extent(spread: dict[str, float], show: Callable[[float], str]) -> str:
        return " / ".join(show(spread[key]) for key in ("min", "median", "max"))

    spreads = [result.spread(rule) for rule in result.endings]
    rows: list[list[str | list[str]]] = [
        ["endings", *([f"{n} {status}" for status, n in s["endings"].items()] for s in spreads)],
        ["least / median / most"],
        ["  rounds", *(extent(s["rounds"], "{:g}".format) for s in spreads)],
        ["  people truthful", *(extent(s["truthful_share"], words.percent) for s in spreads)],
    ]
    for name in result.objectives:
        key, scores = (
            "ratio" if name in result.optima else "value",
            [s["objectives"][name] for s in spreads],
        )
        rows.append([f"  {name} {key}", *(extent(score[key], words.number) for score in scores)])
        rows.append(["    worst with --seed", *(str(score["worst_seed"]) for score in scores)])
    assert result.settings is not None
    screen.wide_table([f"over {result.settings.starts} starts", *result.endings], rows)
    if result.command:
        screen.line(f"To replay one, add --starts 1 and its --seed to: {result.command}")


def _remarks(result: Result) -> Iterable[str]:
    town = result.town
    if (hidden := len(town.population.labels) - len(words.shown_groups(town))) > 0:
        yield f"The table leaves out the {hidden:,} smallest groups; --json has them all."
    honest = [rule for rule, play in result.plays.items() if play.truthful_share == 1]
    if honest:
        yield f"Everybody ends up truthful under {words.joined(honest, 12)}."
    for rule in (rule for rule in result.plays if rule not in honest):
        share = words.percent(result.plays[rule].standing().truthful_share)
        truthful = f"{share} of people are truthful"
        if result.plays[rule].status == "round-limit" and not result.plays[rule].averages:
            truthful += " when the rounds run out"
        yield f"Lies persist under {rule}: {truthful}. {words.fates(result, rule)}"
    if searched := [rule for rule, play in result.plays.items() if play.best_response == "search"]:
        yield (
            f"Best responses to {words.joined(searched)} were found by a search, so an equilibrium "
            "there means that the search found no better report."
        )
