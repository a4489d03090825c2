"""Small profiles to try a rule on."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

import numpy as np

from mechanisms.lottery import Lottery
from mechanisms.profile import Domain, Profile, Row, label_order
from mechanisms.rule import Rule

_STEPS = 6000  # Places are whole steps of the domain, so that halves, thirds and tenths are exact.
_COUNTS = (1, 1, 2, 3, 10, 100, 1000)
MOST_ROWS = 9


class Bench:
    """Makes and varies profiles that the rule can take, and counts its calls."""

    def __init__(self, rule: Rule, domain: Domain, seed: int, labels: Sequence[str] = ()) -> None:
        self.rule, self.domain = rule, domain
        self.width = domain[1] - domain[0]
        self.rng = Random(seed)
        named = [*([rule.needs_group] if rule.needs_group is not None else []), *labels]
        self.labels = list(dict.fromkeys([*named, *"ABCDEF"]))[: max(6, len(named))]
        self._in_order = sorted(self.labels, key=label_order)
        self.calls = 0

    def profile(self, rows: Sequence[Row]) -> Profile:
        """Built directly: the checks of `Profile.of` would take longer than most rules do."""
        places, names, counts = zip(*rows, strict=True)
        labels = tuple(label for label in self._in_order if label in names)
        groups = np.array([labels.index(name) for name in names], dtype=np.int64)
        return Profile(np.array(places), groups, np.array(counts, np.int64), labels, self.domain)

    def fits(self, rows: Sequence[Row]) -> bool:
        rule = self.rule
        fussy = rule.least_people or rule.needs_group is not None
        return bool(rows) and not (fussy and rule.misfit(self.profile(rows)))

    def outcome(self, rows: Sequence[Row]) -> Lottery:
        self.calls += 1
        return self.rule(self.profile(rows))

    def at(self, share: float) -> float:
        """The place so far along the domain."""
        return min(max(self.domain[0] + self.width * share, self.domain[0]), self.domain[1])

    def share(self, place: float) -> float:
        return (place - self.domain[0]) / self.width

    def random_rows(self, size: int, on_lattice: bool = True) -> list[Row]:
        rng = self.rng
        labels = self.labels[: rng.choice([1, 2, 2, 2, 3, 3, 4, len(self.labels)])]
        counts = rng.choice([(1,), (1, 1, 2), (1, 2, 3, 5), _COUNTS])
        steps = rng.choice([1, 2, 3, 4, 6, 12, _STEPS]) if on_lattice else 10**9
        start, span = 0.0, 1.0
        if not on_lattice and rng.random() < 0.3:  # A town in one corner of the domain.
            span = 10 ** -rng.uniform(0, 3)
            start = rng.random() * (1 - span)
        rows: list[Row] = [
            (
                self.at(start + span * rng.randint(0, steps) / steps),
                rng.choice(labels),
                rng.choice(counts),
            )
            for _ in range(size)
        ]
        return self.made_to_fit(rows)

    def made_to_fit(self, rows: list[Row]) -> list[Row]:
        if self.fits(rows):
            return rows
        times = max(self.rule.least_people, 1)
        rows = [(place, label, count * times) for place, label, count in rows]
        return rows if self.fits(rows) else [(rows[0][0], self.labels[0], rows[0][2]), *rows[1:]]

    def varied(self, rows: Sequence[Row]) -> list[Row]:
        """The rows with one place, count, label or group's size changed, or a row more or less."""
        rng, changed = self.rng, list(rows)
        at, other = rng.randrange(len(rows)), rng.choice(rows)
        place, label, count = rows[at]
        kind = rng.random()
        if kind < 0.25:
            step = round(self.share(place) * _STEPS) + rng.choice([-1, 1]) * int(
                10 ** rng.uniform(0, 3.3)
            )
            place = self.at(step / _STEPS)
        elif kind < 0.45:
            place = rng.choice(
                [other[0], self.at(rng.randint(0, 12) / 12), rng.choice(self.domain)]
            )
        elif kind < 0.53:  # A whole group grows, which keeps its median where it is.
            times = rng.choice([2, 10])
            grown = [(x, g, n * times if g == label else n) for x, g, n in rows]
            return grown if max(n for _, _, n in grown) <= _COUNTS[-1] else changed
        elif kind < 0.75:
            peers = rng.choice([rows, [row for row in rows if row[1] == label]])
            rest = sum(row[2] for row in peers) - count  # A tie with the others, for a median.
            options = [
                count + 1,
                count - 1,
                count * 2,
                count // 2,
                other[2],
                rest,
                rng.choice(_COUNTS),
            ]
            count = min(max(1, rng.choice(options)), max(_COUNTS[-1], count))
        elif kind < 0.82:
            label = rng.choice(self.labels)
        elif kind < 0.91 and len(rows) < MOST_ROWS:
            changed.append((rng.choice([*self.domain, other[0]]), rng.choice(self.labels), 1))
        elif len(rows) > 2:
            return self.made_to_fit(changed[:at] + changed[at + 1 :])
        changed[at] = place, label, count
        return self.made_to_fit(changed)
