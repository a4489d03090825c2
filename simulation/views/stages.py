"""The upper part of an animation's panel: lanes along a line, or a map of the plane."""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from mechanisms.lottery import Lottery
from mechanisms.profile import Floats, Ints
from simulation.result import Result
from simulation.views import words
from simulation.views.map_frame import MapFrame, marker_areas, sample_of_people
from simulation.views.style import BACKING, GREY, INK, GroupStyles, Look, dots, literal, padded

MOST_DRAWN_SINGLY = 240
_MOST_IN_A_DENSITY = 20_000
_MOST_DOTS = 900
_BINS = 90
_KERNEL = np.array([1, 4, 6, 4, 1]) / 16


class Stage:
    """Draws what stays on its axes, and moves the rest to each frame's reports and facility."""

    def __init__(self, ax: Axes, result: Result, styles: GroupStyles, rows: Ints) -> None:
        self.ax, self.styles, self.rows = ax, styles, rows
        population = result.town.population
        self.homes, self.counts = population.locations[rows], population.counts[rows].astype(float)
        self.lanes = styles.lane_of[population.groups[rows]]
        self._star_power = 1 / len(population.axes)  # The plane multiplies two chances.
        self.moving: list[Artist] = []
        self.labels: list[Text] = []
        self._dots: list[Any] = []
        self._ties: LineCollection | None = None
        self._star = ax.scatter(
            [], [], marker="*", color=INK, edgecolors="white", linewidths=0.6, zorder=6
        )

    def seats(self, claims: Ints) -> Floats:
        """Where each claimed label puts a report, across the lanes."""
        lanes: Floats = self.styles.lane_of[claims].astype(float)
        return lanes

    def show(self, reports: Floats, seats: Floats, facility: Lottery) -> None:
        raise NotImplementedError

    def _add_agents(self, homes: Floats, areas: Floats, tied: bool) -> None:
        self._anchors = homes
        if tied:
            colours = [self.styles.colours[lane] for lane in self.lanes]
            self._ties = LineCollection([], colors=colours, linewidths=0.6, alpha=0.55)
            self.moving.append(self.ax.add_collection(self._ties, autolim=False))
        for lane in range(len(self.styles.names)):
            own, look = self.lanes == lane, self.styles.look(lane)
            rim = 0.8 if tied else 0.35
            dots(self.ax, homes[own], areas[own] * 1.5, facecolors="none", linewidths=rim, **look)
            self._dots.append(dots(self.ax, homes[own], areas[own] * 0.8, linewidths=0, **look))
        self.moving += self._dots

    def _move_agents(self, points: Floats) -> None:
        for lane, reports in enumerate(self._dots):
            reports.set_offsets(points[self.lanes == lane])
        if self._ties is not None:
            self._ties.set_segments(list(np.stack([self._anchors, points], axis=1)))

    def _move_facility(self, points: Floats, facility: Lottery) -> None:
        self._star.set_offsets(points)
        self._star.set_sizes(260 * np.array(facility.probabilities) ** self._star_power)


class Lanes(Stage):
    """A lane for each group, with true places above and reports below, or both as densities."""

    def __init__(self, ax: Axes, result: Result, styles: GroupStyles) -> None:
        town, population = result.town, result.town.population
        lanes = styles.lane_of[population.groups]
        members = (np.flatnonzero(lanes == lane) for lane in range(len(styles.names)))
        rng = np.random.default_rng(0)
        rows = np.concatenate([rng.permutation(own)[:_MOST_IN_A_DENSITY] for own in members])
        super().__init__(ax, result, styles, rows)
        self._domain = lo, hi = population.axes[0].domain
        ax.set(xlim=padded(lo, hi, 0.05), ylim=(len(styles.names), -0.55), yticks=[])
        ax.spines["left"].set_visible(False)
        ax.xaxis.set_major_locator(MaxNLocator(5))
        ax.set_xlabel(literal(words.with_units(town, "position"), 40, 1), labelpad=1)
        for lane, name in enumerate(styles.names):
            ax.axhspan(
                lane, lane + 1, color="#f4f4f4" if lane % 2 == 0 else "white", linewidth=0, zorder=0
            )
            spot: Look = {
                "transform": ax.get_yaxis_transform(),
                "va": "top",
                "fontsize": 8,
                "zorder": 7,
            }
            self.labels.append(
                ax.text(0.008, lane + 0.05, literal(name, 44, 1), bbox=BACKING, **spot)
            )
        if objective := words.leading_objective(result):
            ax.axvline(result.optima[objective].position, color=GREY, linestyle="--", linewidth=1)
        sites = list(town.sites.values())
        ax.scatter(sites, [-0.27] * len(sites), 22, "white", marker="D", edgecolors=INK)
        self._shapes: list[Polygon] = []
        if len(population) <= MOST_DRAWN_SINGLY:
            areas = marker_areas(self.counts, 70 if len(rows) < 60 else 45)
            self._add_agents(np.column_stack([self.homes, self.lanes + 0.47]), areas, tied=True)
        else:
            self._add_densities()
        self._poles = LineCollection([], colors=INK, zorder=5)
        self.moving += [ax.add_collection(self._poles, autolim=False), self._star]

    def show(self, reports: Floats, seats: Floats, facility: Lottery) -> None:
        for lane, shape in enumerate(self._shapes):
            shape.set_xy(
                self._outline(lane, reports, self.counts * np.maximum(1 - abs(seats - lane), 0))
            )
        if not self._shapes:
            self._move_agents(np.column_stack([reports, seats + 0.83]))
        sites = facility.positions
        self._move_facility(np.column_stack([sites, [-0.27] * len(sites)]), facility)
        self._poles.set_segments(
            [[(site, -0.27), (site, len(self.styles.names))] for site in sites]
        )
        self._poles.set_linewidth([0.3 + 0.9 * chance for chance in facility.probabilities])

    def _add_densities(self) -> None:
        own = [self.counts * (self.lanes == lane) for lane in range(len(self.styles.names))]
        self._peaks = [self._density(self.homes, counts).max() for counts in own]
        for lane, colour in enumerate(self.styles.colours):
            outline = self._outline(lane, self.homes, own[lane])
            self.ax.plot(*outline.T, color=colour, linewidth=1)
            self._shapes.append(Polygon(outline, color=colour, alpha=0.55, linewidth=0))
            self.moving.append(self.ax.add_patch(self._shapes[-1]))

    def _density(self, places: Floats, counts: Floats) -> Floats:
        there = counts > 0
        heights, _ = np.histogram(
            places[there], _BINS, padded(*self._domain, 0.03), weights=counts[there]
        )
        return np.convolve(heights, _KERNEL, mode="same")

    def _outline(self, lane: int, places: Floats, counts: Floats) -> Floats:
        """On the scale of the lane's true density; a taller pile of reports is cut off."""
        heights = np.minimum(0.66 * self._density(places, counts) / self._peaks[lane], 0.95)
        edges = np.linspace(*padded(*self._domain, 0.03), _BINS + 1)
        xs = np.concatenate([edges[:1], (edges[:-1] + edges[1:]) / 2, edges[-1:]])
        return np.column_stack([xs, lane + 0.98 - np.pad(heights, 1)])


class Ground(Stage):
    """The map, with reports drifting over it. A large town is a sample of its people."""

    def __init__(self, ax: Axes, result: Result, styles: GroupStyles) -> None:
        population = result.town.population
        singly = len(population) <= MOST_DRAWN_SINGLY
        rows = (
            np.arange(len(population))
            if singly
            else sample_of_people(population.counts, _MOST_DOTS)
        )
        super().__init__(ax, result, styles, rows)
        self._frame = frame = plane_frame(result)
        frame.set_up(ax)
        frame.contours(ax)
        if frame.geography.projection:
            ax.set(xticks=[], yticks=[])
        areas = marker_areas(self.counts, 60) if singly else np.full(len(rows), 5.0)
        # A little scatter lets a crowd that reports one place be seen as a crowd.
        spread = 0.0 if singly else 0.008 * np.ptp(frame.drawn(frame.box.T), axis=0).max()
        self._scatter = np.random.default_rng(0).normal(0, spread, (len(rows), 2))
        self._add_agents(frame.at(self.homes) + self._scatter, areas, tied=singly)
        self.labels = frame.labels
        marks = [(site, "D") for site in result.town.sites.values()]
        if objective := words.leading_objective(result):
            marks.append((result.optima[objective].position, "P"))
        for site, marker in marks:
            self.moving.append(
                dots(ax, frame.at([site]), 45, color="white", marker=marker, edgecolors=INK)
            )
        self.moving.append(self._star)

    def show(self, reports: Floats, seats: Floats, facility: Lottery) -> None:
        self._move_agents(self._frame.at(reports) + self._scatter)
        self._move_facility(self._frame.at(facility.positions), facility)


def plane_frame(result: Result) -> MapFrame:
    """A frame that holds every report that the domain allows."""
    return MapFrame(result, list(product(*(axis.domain for axis in result.town.population.axes))))
