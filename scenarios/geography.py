"""From the map to positions on a corridor, a route or two axes, and back."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from mechanisms.profile import Floats, Point


@dataclass(frozen=True)
class Projection:
    """Kilometres east and north of a centre: azimuthal equidistant, on the WGS 84 ellipsoid."""

    lon: float
    lat: float

    @classmethod
    def around(cls, lon_lat: Floats, counts: Floats) -> Projection:
        # Averaging directions, not degrees, keeps towns on the 180th meridian whole.
        x, y, z = counts @ unit_vectors(lon_lat)
        return cls(math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y))))

    def to_km(self, lon_lat: Floats) -> Floats:
        return np.column_stack(self._apply(lon_lat, inverse=False))

    def to_degrees(self, points: Floats) -> Floats:
        """Longitude and latitude."""
        return np.column_stack(self._apply(points, inverse=True))

    def _apply(self, points: Floats, inverse: bool) -> Any:
        return self._proj(points[:, 0].tolist(), points[:, 1].tolist(), inverse=inverse)

    @cached_property
    def _proj(self) -> Any:
        from pyproj import Proj

        return Proj(proj="aeqd", lon_0=self.lon, lat_0=self.lat, ellps="WGS84", units="km")


def unit_vectors(lon_lat: Floats) -> Floats:
    lon, lat = np.radians(lon_lat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


@dataclass(frozen=True, eq=False)
class Geography:
    """How the game's positions lie on the map. Map points are (east, north)."""

    homes: Floats
    """Each agent's point on the map."""
    projection: Projection | None
    """None where the map is the user's own x and y."""
    axes: Floats
    """The direction of the corridor, or of the plane's two axes, as rows. A route has none."""
    origin: Floats
    route: Floats | None = None

    @classmethod
    def corridor(
        cls, homes: Floats, counts: Floats, projection: Projection | None, bearing: float | None
    ) -> Geography:
        """A straight line through the people's centre, by default along their principal axis."""
        centre = np.average(homes, axis=0, weights=counts)
        if bearing is None:
            apart = homes - centre
            direction = np.linalg.eigh((apart.T * counts) @ apart).eigenvectors[:, -1]
            direction *= np.sign(direction[int(abs(direction[1]) >= abs(direction[0]))])
        else:
            direction = _compass(bearing)[1]
        return cls(homes, projection, direction[None], centre)._from_first_resident()

    @classmethod
    def plane(cls, homes: Floats, projection: Projection | None, bearing: float) -> Geography:
        geography = cls(homes, projection, _compass(bearing), np.zeros(2))
        return geography._from_first_resident() if projection else geography

    @classmethod
    def along(cls, route: Floats, homes: Floats, projection: Projection | None) -> Geography:
        return cls(homes, projection, np.zeros((0, 2)), np.zeros(2), route)

    @property
    def is_plane(self) -> bool:
        return len(self.axes) == 2

    def locations(self) -> Floats:
        """Each agent's position in the game."""
        positions = self.positions_of(self.homes)
        if self.route is not None or (self.is_plane and not self.projection):
            return positions
        start_at_zero: Floats = positions - positions.min(axis=0)  # Removes the last rounding.
        return start_at_zero

    def positions_of(self, points: Floats) -> Floats:
        """The position nearest each map point."""
        if self.route is not None:
            return _distances_along(self.route, points)
        east, north = (points - self.origin).T
        # Not a matrix product, whose rounding could part two agents who share a home.
        columns = [east * axis[0] + north * axis[1] for axis in self.axes]
        return np.column_stack(columns) if self.is_plane else np.asarray(columns[0])

    def points_at(self, positions: Floats | list[Point]) -> Floats:
        """Each position's point on the map."""
        at = np.asarray(positions, dtype=float)
        if self.route is not None:
            marks = _milestones(self.route)
            return np.column_stack([np.interp(at, marks, column) for column in self.route.T])
        points: Floats = self.origin + at.reshape(len(at), len(self.axes)) @ self.axes
        return points

    def coordinates(self, position: Point) -> dict[str, float]:
        """A position as `lat` and `lon`, or as the user's own `x` and `y`."""
        point = self.points_at([position])
        if not self.projection:
            return {"x": float(point[0, 0]), "y": float(point[0, 1])}
        lon, lat = self.projection.to_degrees(point)[0]
        return {"lat": float(lat), "lon": float(lon)}

    def distances_off(self, points: Floats) -> Floats:
        """How far each map point lies from the corridor or route."""
        off: Floats = np.hypot(*(points - self.points_at(self.positions_of(points))).T)
        return off

    def fit(self, counts: Floats) -> dict[str, float]:
        """How well the line serves: its share of people's variance, and the distances off it."""
        if self.is_plane:
            return {}
        off = self.distances_off(self.homes)
        apart = self.homes - np.average(self.homes, axis=0, weights=counts)
        spread = counts @ (apart**2).sum(axis=1) * bool(np.ptp(self.homes, axis=0).any())
        return {
            "spread_along": float(max(1 - counts @ off**2 / spread, 0.0)) if spread else 1.0,
            "average_distance_off": float(np.average(off, weights=counts)),
            "largest_distance_off": float(off.max()),
        }

    def _from_first_resident(self) -> Geography:
        first = np.atleast_1d(self.positions_of(self.homes).min(axis=0))
        return replace(self, origin=self.origin + first @ self.axes)


def _compass(bearing: float) -> Floats:
    """East and north, turned clockwise by so many degrees."""
    sin, cos = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
    sin, cos = (0.0 if abs(part) < 1e-15 else part for part in (sin, cos))
    return np.array([[cos, -sin], [sin, cos]])


def _milestones(route: Floats) -> Floats:
    return np.concatenate([[0.0], np.hypot(*np.diff(route, axis=0).T).cumsum()])


def _distances_along(route: Floats, points: Floats) -> Floats:
    import shapely

    segments = shapely.linestrings(np.stack([route[:-1], route[1:]], axis=1))
    spots = shapely.points(points)
    _, nearest = shapely.STRtree(segments).query_nearest(spots, all_matches=False)
    along: Floats = _milestones(route)[nearest] + shapely.line_locate_point(
        segments[nearest], spots
    )
    return along
