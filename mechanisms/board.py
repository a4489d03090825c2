"""The board of reports: all that a rule sees, and all that agents see of each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from mechanisms.curves import Curve, ExactCurve, PlaneCurve, SampledCurve, Samples
from mechanisms.lottery import Lottery
from mechanisms.profile import Floats, Ints, Point, Population, Profile, as_points
from mechanisms.rule import Rule
from mechanisms.trackers import Tracker


class Board:
    """Each row's reported place and claimed group, and what the rule makes of them."""

    exact: bool
    """Whether its curves are exact, so that best responses need no search."""

    def __init__(self, reports: Floats, claims: Ints) -> None:
        self.reports: list[Point] = as_points(reports)
        self.claims: list[int] = claims.tolist()

    def post(self, row: int, report: Point, claim: int) -> None:
        self.reports[row], self.claims[row] = report, claim

    def lottery(self) -> Lottery:
        raise NotImplementedError

    def curve(self, row: int) -> Curve:
        """The outcome as a function of the row's reported place."""
        return self.joint_curve([row])

    def joint_curve(self, rows: Sequence[int]) -> Curve:
        """The outcome as a function of one place that all these rows report."""
        raise NotImplementedError

    @contextmanager
    def supposing(
        self, rows: Sequence[int], reports: Sequence[Point] | None, claims: Sequence[int] | None
    ) -> Iterator[None]:
        """Post other reports or claims for a moment. None keeps the present ones."""
        old_reports = [self.reports[row] for row in rows]
        old_claims = [self.claims[row] for row in rows]
        for entry in zip(rows, reports or old_reports, claims or old_claims, strict=True):
            self.post(*entry)
        try:
            yield
        finally:
            for entry in zip(rows, old_reports, old_claims, strict=True):
                self.post(*entry)


class _TrackedBoard(Board):
    exact = True

    def __init__(self, tracker: Tracker, seen: Profile) -> None:
        super().__init__(seen.locations, seen.groups)
        self._tracker = tracker
        self._weights: list[int] = seen.weights.tolist()
        self._domain = seen.domain

    def post(self, row: int, report: Point, claim: int) -> None:
        self._tracker.move(self.reports[row], self.claims[row], report, claim, self._weights[row])
        self.reports[row], self.claims[row] = report, claim

    def lottery(self) -> Lottery:
        return Lottery.of(self._tracker.draws())

    def curve(self, row: int) -> ExactCurve:
        return self._tracker.curve(self.reports[row], self.claims[row], self._weights[row])

    def joint_curve(self, rows: Sequence[int]) -> ExactCurve:
        anchors = []
        for end in self._domain:
            with self.supposing(rows, [end] * len(rows), None):
                anchors.append(self._tracker.anchors())
        return self._tracker.joint_curve(*anchors)


class _BlackBoxBoard(Board):
    exact = False

    def __init__(self, rule: Rule, seen: Profile) -> None:
        super().__init__(seen.locations, seen.groups)
        self._rule, self._people = rule, seen

    def lottery(self) -> Lottery:
        return self._rule(self._people.reporting(self.reports, self.claims))

    def joint_curve(self, rows: Sequence[int]) -> SampledCurve:
        seen = self._people.reporting(self.reports, self.claims)
        movers = np.array(rows)
        others = np.delete(seen.locations, movers)
        if self._rule.sampler:
            sites = self._rule.sampler(seen, movers)
            return SampledCurve(
                lambda reports: Samples(sites(reports)[:, None], np.ones((len(reports), 1))),
                others,
                batched=True,
            )
        locations = seen.locations.copy()

        def outcome(report: float) -> Lottery:
            locations[movers] = report
            return self._rule(seen.reporting(locations))

        return SampledCurve(
            lambda reports: Samples.of([outcome(r) for r in reports.tolist()]), others, False
        )


class _PlaneBoard(Board):
    """A line's board for each axis."""

    def __init__(self, axes: list[Board], reports: Floats, claims: Ints) -> None:
        super().__init__(reports, claims)
        self._axes = axes
        self.exact = axes[0].exact

    def post(self, row: int, report: Point, claim: int) -> None:
        super().post(row, report, claim)
        for axis, coordinate in zip(self._axes, report, strict=True):
            axis.post(row, coordinate, claim)

    def lottery(self) -> Lottery:
        return Lottery.across([axis.lottery() for axis in self._axes])

    def curve(self, row: int) -> PlaneCurve:
        return PlaneCurve(tuple(axis.curve(row) for axis in self._axes))

    def joint_curve(self, rows: Sequence[int]) -> PlaneCurve:
        return PlaneCurve(tuple(axis.joint_curve(rows) for axis in self._axes))


def open_board(rule: Rule, population: Population, reports: Floats, claims: Ints) -> Board:
    """A board with the people's first reports. It keeps none of their true places or groups."""
    if not isinstance(population, Profile):
        columns = zip(population.axes, reports.T, strict=True)
        axes = [open_board(rule, axis, column, claims) for axis, column in columns]
        return _PlaneBoard(axes, reports, claims)
    # Unclaimed groups keep their numbers here, since somebody may claim them later.
    seen = Profile(
        reports.copy(), claims.copy(), population.counts, population.labels, population.domain
    )
    return _TrackedBoard(rule.tracker(seen), seen) if rule.tracker else _BlackBoxBoard(rule, seen)
