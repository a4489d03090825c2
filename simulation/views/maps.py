"""Maps: residents, the corridor or the objective's contours, and sites."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from mechanisms.errors import InputError
from mechanisms.lottery import Lottery
from mechanisms.profile import Floats, Ints, Point
from simulation.result import Result
from simulation.views import words
from simulation.views.style import (
    GREY,
    INK,
    GroupStyles,
    axes_for,
    house_style,
    key,
    legend,
    literal,
    padded,
)

MOST_DRAWN_SINGLY = 400
_DOTS = 9000
_EXCESS = (0.02, 0.1, 0.25, 0.5, 1.0)
HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]


class MapFrame:
    """Draws map points in degrees, north up, or in the user's own x and y."""

    def __init__(self, result: Result, also: list[Point] | None = None) -> None:
        if not result.town.geography:
            raise InputError("a map needs coordinates, and these residents live on a plain line.")
        self.result, self.geography = result, result.town.geography
        sites = [*result.town.sites.values(), *(best.position for best in result.optima.values())]
        outcomes = [*result.truthful.values(), *(play.final for play in result.plays.values())]
        sites += [site for outcome in outcomes for site in outcome.facility.positions]
        points = np.vstack(
            [self.geography.homes, self.geography.points_at([*sites, *(also or [])])]
        )
        low, high = points.min(axis=0), points.max(axis=0)
        half = np.maximum(high - low, 0.45 * (high - low).max()) / 2  # A thin town still gets room.
        middle = (low + high) / 2
        self.box = np.array(
            [padded(a, b, 0.05) for a, b in zip(middle - half, middle + half, strict=True)]
        )

    @property
    def tallness(self) -> float:
        width, height = self.box[:, 1] - self.box[:, 0]
        return float(height / width)

    def drawn(self, points: Floats) -> Floats:
        projection = self.geography.projection
        if not projection:
            return points
        degrees = projection.to_degrees(points)
        degrees[:, 0] = (degrees[:, 0] - projection.lon + 180) % 360 - 180 + projection.lon
        return degrees

    def at(self, positions: Any) -> Floats:
        return self.drawn(self.geography.points_at(positions))

    def grid(self, size: int) -> Floats:
        return np.stack(np.meshgrid(*(np.linspace(*side, size) for side in self.box)), -1).reshape(
            -1, 2
        )

    def set_up(self, ax: Axes) -> None:
        town, projection = self.result.town, self.geography.projection
        drawn = self.drawn(self.grid(5))
        ax.set(
            xlim=(drawn[:, 0].min(), drawn[:, 0].max()), ylim=(drawn[:, 1].min(), drawn[:, 1].max())
        )
        ax.spines[:].set_visible(True)
        ax.tick_params(labelsize=7.5, colors=GREY)
        ax.xaxis.set_major_locator(MaxNLocator(3 if self.tallness > 1.3 else 4))
        ax.yaxis.set_major_locator(MaxNLocator(5))
        ax.set_aspect(1 / math.cos(math.radians(projection.lat)) if projection else 1)
        if not projection:
            return
        ax.xaxis.set_major_formatter(
            FuncFormatter(lambda v, _: _degrees((v + 180) % 360 - 180, "EW"))
        )
        ax.yaxis.set_major_formatter(FuncFormatter(lambda v, _: _degrees(v, "NS")))
        sides = self.box[:, 1] - self.box[:, 0]
        length = float(f"{sides[0] / 5:.1g}")
        start = self.box[:, 0] + 0.04 * sides
        bar = self.drawn(np.array([start, start + np.array([length, 0])]))
        ax.plot(bar[:, 0], [bar[0, 1]] * 2, color=INK, linewidth=2, solid_capstyle="butt", zorder=4)
        scale = f"{length:g} {town.units}"
        ax.annotate(
            scale, bar[0], (0, 3), textcoords="offset points", fontsize=7.5, path_effects=HALO
        )

    def contours(self, ax: Axes, objective: str | None = None) -> str | None:
        """Lines of equal excess over the optimum. Returns the objective drawn, if there is one."""
        result = self.result
        objective = objective or mapped_objective(result)
        if objective is not None and objective not in result.optima:
            raise InputError(f"{objective} has no optimum in this result, so it has no contours.")
        if objective is None or not result.optima[objective].value:
            return None
        points = self.grid(161)
        values = result.landscape(objective, self.geography.positions_of(points))
        excess = values / result.optima[objective].value - 1
        if not (levels := [level for level in _EXCESS if excess.min() < level < excess.max()]):
            return None
        x, y, z = (column.reshape(161, 161) for column in (*self.drawn(points).T, excess))
        lines = ax.contour(x, y, z, levels, colors=INK, linewidths=0.6, alpha=0.75, zorder=3)
        for label in ax.clabel(
            lines, fmt=lambda level: f"+{level:.0%}", fontsize=7.5, inline=False
        ):
            label.set(path_effects=HALO, alpha=1, clip_on=True)
        return objective


def mapped_objective(result: Result) -> str | None:
    """The objective that pictures and plain words lead with: the average is the easiest to feel."""
    return "magc" if "magc" in result.optima else next(iter(result.optima), None)


def fairest_name(objective: str) -> str:
    return "fairest site by average" if objective == "magc" else f"best site for {objective}"


def marker_areas(counts: Floats, largest: float) -> Floats:
    """Areas that grow with people. Where all rows are alike, they are modest."""
    areas: Floats = largest * (
        0.1 + 0.9 * counts / counts.max() if np.ptp(counts) else np.full(len(counts), 0.3)
    )
    return areas


def sample_of_people(counts: Floats, size: int) -> Ints:
    """Rows in a fixed shuffled order, each as often as its share of the people calls for."""
    rng = np.random.default_rng(0)
    order = rng.permutation(len(counts))
    running = counts[order].cumsum()
    rows: Ints = order[running.searchsorted((np.arange(size) + 0.5) / size * running[-1])]
    return rng.permutation(rows)


@house_style()
def town_map(result: Result, ax: Axes | None = None, *, objective: str | None = None) -> Axes:
    """Residents by group and every site, with the corridor, or in the plane an objective's contours."""
    frame, styles = MapFrame(result), GroupStyles(result.town)
    callouts = _callouts(result, objective or mapped_objective(result))
    height = max(min(5.0 * frame.tallness, 6.6), 0.2 * len(callouts))
    ax = axes_for(ax, 7.4, height + 1.2 + 0.2 * math.ceil(len(styles.names) / 3))
    frame.set_up(ax)
    keys, note = styles.keys(), _draw_residents(ax, frame, styles)
    geography = frame.geography
    if geography.is_plane:
        if drawn := frame.contours(ax, objective):
            note += f"\nContours: how far above its least the {words.meaning(drawn)} would be."
    else:
        straight = np.linspace(*result.town.population.axes[0].domain, 50)
        line = frame.at(straight) if geography.route is None else frame.drawn(geography.route)
        ax.plot(*line.T, color=INK, linewidth=1.3, zorder=3)
        keys.append((key(line="-"), "corridor" if geography.route is None else "route"))
    _draw_callouts(ax, frame, callouts)
    ax.set_title("Where do the rules put it?")
    below = legend(
        ax,
        keys,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=3,
        borderaxespad=2,
        fontsize=8.5,
    )
    below.set_title("\n".join(literal(line, 62) for line in note.split("\n")), prop={"size": 8})
    return ax


def _draw_residents(ax: Axes, frame: MapFrame, styles: GroupStyles) -> str:
    population, homes = frame.result.town.population, frame.geography.homes
    counts = population.counts.astype(float)
    if len(population) <= MOST_DRAWN_SINGLY:
        rows = (-counts).argsort(kind="stable")  # Small markers last, so that they show.
        points, areas = homes[rows], marker_areas(counts[rows], 220 if len(rows) < 60 else 130)
        note = "Residents; larger markers hold more people." if np.ptp(counts) else "Residents."
    else:
        rows = sample_of_people(counts, min(_DOTS, int(max(population.people, len(counts)))))
        points, areas = homes[rows], np.full(len(rows), 3.5)
        note = f"A dot for about every {words.counted(float(f'{population.people / len(rows):.2g}'), 'person', 'people')}"
        scatters = len(np.unique(rows)) < len(rows)
        points = points + _scatter(homes, rows) if scatters else points
        note += ", scattered around their recorded place." if scatters else "."
    lanes, drawn = styles.lane_of[population.groups[rows]], frame.drawn(points)
    for layer in np.array_split(np.arange(len(rows)), 8):  # So that no group is always on top.
        for lane in np.unique(lanes[layer]):
            own = layer[lanes[layer] == lane]
            look = {
                "marker": styles.markers[lane],
                "linewidths": 0.4 * (areas[0] > 4),
                "alpha": 0.8,
            }
            ax.scatter(*drawn[own].T, areas[own], styles.colours[lane], edgecolors="white", **look)
    return note


def _scatter(homes: Floats, rows: Ints) -> Floats:
    """Offsets that spread the dots of one place about halfway to its neighbours."""
    from scipy.spatial import KDTree

    places = np.unique(homes, axis=0)
    if len(places) < 4:
        return np.zeros((len(rows), 2))
    gaps = KDTree(places).query(homes[rows], k=4)[0][:, 1:].mean(axis=1)
    gaps = np.minimum(gaps, 4 * np.median(gaps))
    offsets: Floats = np.random.default_rng(0).normal(0, 0.3, (len(rows), 2)) * gaps[:, None]
    return offsets


def _callouts(result: Result, objective: str | None) -> list[tuple[str, Lottery, str]]:
    callouts = [(rule, outcome.facility, "*") for rule, outcome in result.truthful.items()]
    for rule, play in result.plays.items():
        if play.final.facility != result.truthful[rule].facility:
            callouts.append((f"{rule}, after play", play.final.facility, "*"))
    callouts += [(name, site.facility, "D") for name, site in result.sites.items()]
    if objective and objective in result.optima:
        callouts.append(
            (fairest_name(objective), Lottery.certain(result.optima[objective].position), "P")
        )
    return callouts


def _draw_callouts(ax: Axes, frame: MapFrame, callouts: list[tuple[str, Lottery, str]]) -> None:
    """Names stand in a column beside the map, in the order of their sites, so that none overlap."""
    placed = []
    for name, facility, marker in callouts:
        points, chances = frame.at(facility.positions), np.array(facility.probabilities)
        area, face = (190, INK) if marker == "*" else (55, "white")
        edge = "white" if marker == "*" else INK
        ax.scatter(
            *points.T,
            area * np.sqrt(chances),
            face,
            marker=marker,
            edgecolors=edge,
            linewidths=0.9,
            zorder=6,
        )
        draw = f" (a draw among {len(chances)})" * (len(chances) > 1)
        placed.append((points[chances.argmax()], literal(name, 26, 1) + draw))
    placed.sort(key=lambda entry: entry[0][1])
    step = min(0.075, 0.96 / len(placed))
    centre = np.interp(np.mean([point[1] for point, _ in placed]), ax.get_ylim(), (0, 1))
    first = np.clip(centre - step * (len(placed) - 1) / 2, 0.02, 0.98 - step * (len(placed) - 1))
    leader = {"arrowstyle": "-", "color": INK, "linewidth": 0.5, "relpos": (0, 0.5), "shrinkB": 4}
    for at, (point, name) in enumerate(placed):
        spot = (1.04, float(first + step * at))
        ax.annotate(
            name,
            tuple(point),
            spot,
            textcoords="axes fraction",
            va="center",
            arrowprops=leader,
            zorder=5,
        )


def _degrees(value: float, sides: str) -> str:
    return f"{abs(round(value, 5)):g}°{sides[int(value < 0)]}"
