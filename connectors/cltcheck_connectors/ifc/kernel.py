"""The process in which IfcOpenShell builds geometry, so that a crash there ends nothing else.

It reads requests on its standard input and answers on its standard output, both as pickles between our own processes.
"""

import os
import pickle
import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, BinaryIO

import ifcopenshell
import ifcopenshell.geom
import numpy as np
from numpy.typing import NDArray

from cltcheck_engine.errors import MACHINE_FAULTS

Entity = Any
Array = NDArray[np.float64]
# Manifold is ten times as quick as Open CASCADE, but differs from it on curves and clippings.
QUICK, SURE = "manifold", "hybrid-cgal-simple-opencascade"


def _is_plain(element: Entity, body: Entity) -> bool:
    """Only extruded polygons, in the element and in its openings."""
    openings = [
        relation.RelatedOpeningElement for relation in (element.HasOpenings if element.is_a("IfcElement") else ())
    ]
    items = [*body.Items, *(i for o in openings for shape in o.Representation.Representations for i in shape.Items)]
    return all(item.is_a() == "IfcExtrudedAreaSolid" and _is_polygon(item.SweptArea) for item in items)


def _is_polygon(profile: Entity) -> bool:
    if profile.is_a() != "IfcArbitraryClosedProfileDef":
        return bool(profile.is_a() == "IfcRectangleProfileDef")
    curve = profile.OuterCurve
    return bool(curve.is_a() == "IfcPolyline" or (curve.is_a() == "IfcIndexedPolyCurve" and not curve.Segments))


def _triangles(shape: Any) -> Array:
    matrix = np.array(shape.transformation.matrix).reshape(4, 4)
    corners = np.frombuffer(shape.geometry.verts_buffer).reshape(-1, 3) @ matrix[:3, :3] + matrix[3, :3]
    triangles: Array = corners[np.frombuffer(shape.geometry.faces_buffer, dtype=np.int32).reshape(-1, 3)]
    return triangles


def _is_of(shape: Any, body: Entity) -> bool:
    """The iterator chooses among an element's representations itself, and names a copy by the one that it maps."""
    built = shape.geometry.id.partition("-")[0]
    if built == str(body.id()):
        return True
    is_copy = len(items := body.Items) == 1 and items[0].is_a("IfcMappedItem")
    return bool(is_copy and built == str(items[0].MappingSource.MappedRepresentation.id()))


def _is_fitting(element: Entity, body: Entity) -> bool:
    """A stair or the like with curved faces. Two thirds of its time would go on mending outlines that cross."""
    is_structure = any(map(element.is_a, ("IfcSlab", "IfcPlate", "IfcWall", "IfcBeam", "IfcColumn", "IfcMember")))
    return not is_structure and all(item.is_a("IfcAdvancedBrep") for item in body.Items)


def _settings(mends_outlines: bool = True) -> Any:
    settings = ifcopenshell.geom.settings()
    settings.set("no-wire-intersection-check", not mends_outlines)
    settings.set("no-normals", True)
    settings.set("apply-default-materials", False)
    return settings


def together(file: Any, bodies: dict[int, int], threads: int = 1) -> Iterator[tuple[int, Array]]:
    """As many as the quick kernels can build. `bodies` map elements to their representations."""
    groups: dict[tuple[str, bool], list[Entity]] = defaultdict(list)
    for number, body in bodies.items():
        try:
            pair = file.by_id(number), file.by_id(body)
            groups[(QUICK, True) if _is_plain(*pair) else (SURE, not _is_fitting(*pair))].append(pair[0])
        except (AttributeError, TypeError):
            continue  # it is malformed, and will fail on its own with the cause
    for (library, mends), elements in groups.items():
        for shape in ifcopenshell.geom.iterator(
            _settings(mends), file, threads, include=elements, geometry_library=library
        ):
            if shape.id in bodies and _is_of(shape, file.by_id(bodies[shape.id])) and len(found := _triangles(shape)):
                yield shape.id, found


def singly(file: Any, bodies: dict[int, int]) -> Iterator[tuple[int, Array | str]]:
    """Each in turn, or why it cannot be built."""
    settings = _settings()
    for number, body in bodies.items():
        try:
            yield number, _triangles(ifcopenshell.geom.create_shape(settings, file.by_id(number), file.by_id(body)))
        except MACHINE_FAULTS:
            raise
        except Exception as error:  # IfcOpenShell raises several kinds
            if "bad_alloc" in str(error):
                raise MemoryError from error
            yield number, (str(error).splitlines() or [""])[0].partition(". Product:")[0][:120]


def serve() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(nowhere, stream.fileno())  # whatever the library prints must not get among the answers
    answers.write(b"!")  # the libraries have loaded
    answers.flush()
    try:
        _answer_all(answers)
    except MACHINE_FAULTS as error:
        pickle.dump(error, answers)
        answers.flush()


def _answer_all(answers: BinaryIO) -> None:
    file = None
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        text, bodies, carefully, threads = pickle.load(sys.stdin.buffer)
        if text is not None:
            file = ifcopenshell.file.from_string(text) if text else None
        for answer in singly(file, bodies) if carefully else together(file, bodies, threads):
            pickle.dump(answer, answers)
            if carefully:
                answers.flush()
        pickle.dump(None, answers)
        answers.flush()


if __name__ == "__main__":
    serve()
