"""Which bodies CGAL may mesh, and whether it has. It leaves out faces and whole items in silence."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from .relations import Entity, openings_of, optional

_SOLIDS = ("IfcFacetedBrep", "IfcPolygonalFaceSet", "IfcTriangulatedFaceSet", "IfcExtrudedAreaSolid")


def _solids_in(items: Iterable[Entity]) -> Iterator[Entity]:
    for item in items:
        if item.is_a("IfcMappedItem"):
            yield from _solids_in(item.MappingSource.MappedRepresentation.Items)
        else:
            yield item


def is_faceted(element: Entity, body: Entity) -> bool:
    """Made of flat faces or extrusions, with nothing cut from them. CGAL loses a void that touches the outline."""
    return not openings_of(element) and all(
        item.is_a() in _SOLIDS and not optional(optional(item, "SweptArea"), "InnerCurves")
        for item in _solids_in(body.Items)
    )


def is_whole(shape: Any, body: Entity) -> bool:
    """Every item is in it, and every edge has a face on either side."""
    mesh = shape.geometry
    if set(mesh.item_ids) != {item.id() for item in _solids_in(body.Items)}:
        return False
    starts = np.frombuffer(mesh.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.int64)
    ends = starts[:, [1, 2, 0]]
    return bool(np.array_equal(np.sort(starts << 32 | ends, axis=None), np.sort(ends << 32 | starts, axis=None)))
