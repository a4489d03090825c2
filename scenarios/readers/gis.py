"""GeoJSON, GeoPackage and shapefiles: attributes, and shapes in longitude and latitude."""

from __future__ import annotations

import json
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely
from shapely.geometry import shape

from mechanisms.errors import InputError, listing, unknown
from mechanisms.profile import Floats
from scenarios.extras import require
from scenarios.readers.limits import check_shape
from scenarios.readers.sheet import Cells, Sheet

_DEGREES = "OGC:CRS84"
_SHAPES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")


class Layer(NamedTuple):
    name: str
    attributes: dict[str, Cells]
    shapes: Cells | None
    crs: Any

    def as_sheet(self, crs: str | None) -> Sheet:
        columns = list(self.attributes.values())
        size = len(columns[0] if self.shapes is None else self.shapes)
        sheet = Sheet(self.name, list(self.attributes), columns, np.arange(1, size + 1), "feature")
        if self.shapes is not None:
            sheet.points = centres(to_degrees(self.name, self.shapes, crs or self.crs))
        return sheet


def read_geojson(name: str, text: str) -> Layer:
    """Read without GDAL: the commonest format then needs no extra, and keys keep their type."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: this is not JSON ({error.msg}).") from None
    kind = document.get("type")
    if kind not in ("FeatureCollection", "Feature", *_SHAPES):
        raise InputError(f"{name} is JSON but not GeoJSON. Give a FeatureCollection, or a table.")
    single = document if kind == "Feature" else {"geometry": document}
    features = document["features"] if kind == "FeatureCollection" else [single]
    records = [feature.get("properties") or {} for feature in features]
    headers = dict.fromkeys(header for record in records for header in record)
    check_shape(name, len(features), len(headers))
    shapes = np.full(len(features), None, dtype=object)
    for at, feature in enumerate(features):
        try:
            shapes[at] = shape(feature["geometry"]) if feature.get("geometry") else None
        except (shapely.errors.ShapelyError, AttributeError, LookupError, TypeError, ValueError):
            raise InputError(
                f"{name}, feature {at + 1}: its geometry is broken. Mend it."
            ) from None
    attributes = {h: np.fromiter((r.get(h) for r in records), object) for h in headers}
    declared = (document.get("crs") or {}).get("properties", {}).get("name")
    return Layer(name, attributes, shapes, declared or _DEGREES)


def read_layer(name: str, path: Path, layer: str | None, encoding: str | None) -> Layer:
    pyogrio = require("pyogrio", "gis", f"Reading {name}")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks on file names and measured shapes.
        every = pyogrio.list_layers(path).tolist()
        drawn = [own for own, kind in every if kind] or [own for own, _ in every]
        if layer is None and len(drawn) != 1:
            raise InputError(f"{name} has the layers {listing(drawn)}. Choose one with --layer.")
        if layer is not None and layer not in dict(every):
            raise InputError(f"{name}: {unknown('layer', layer, dict(every))}")
        chosen = {"layer": layer or drawn[0], "encoding": encoding}
        facts = pyogrio.read_info(path, **chosen)
        check_shape(name, facts["features"], len(facts["fields"]))
        meta, _, geometry, columns = pyogrio.raw.read(path, force_2d=True, **chosen)
    shapes = None if geometry is None else shapely.from_wkb(geometry)
    return Layer(name, dict(zip(meta["fields"], columns, strict=True)), shapes, meta["crs"])


def to_degrees(name: str, shapes: Cells, crs: Any) -> Cells:
    if crs is None:
        raise InputError(
            f"{name} declares no coordinate system. Give it with --crs, such as --crs EPSG:4326 "
            "for longitude and latitude, or keep a shapefile's .prj beside it."
        )
    transformed: Cells = shapely.transform(shapes, lambda xy: points_in_degrees(name, xy, crs))
    return transformed


def points_in_degrees(name: str, points: Floats, crs: Any) -> Floats:
    try:
        transformer = pyproj.Transformer.from_crs(crs, _DEGREES, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{name}: the coordinate system {str(crs)[:60]!r} is not known. Give --crs EPSG:CODE."
        ) from None
    return np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))


def centres(shapes: Cells) -> Floats:
    """Each shape's centroid, or NaN where there is no shape."""
    west, _, east, _ = shapely.bounds(shapes).T
    split = (east - west > 180) & (east <= 180)  # Lies on both sides of the 180th meridian.
    shapes = shapes.copy()
    shapes[split] = shapely.transform(shapes[split], lambda p: p + (p[:, :1] < 0) * [360, 0])
    points = np.full((len(shapes), 2), np.nan)
    found, at = shapely.get_coordinates(shapely.centroid(shapes), return_index=True)
    points[at] = found
    points[split, 0] = (points[split, 0] + 180) % 360 - 180
    return points
