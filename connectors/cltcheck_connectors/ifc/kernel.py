"""The process in which IfcOpenShell builds geometry, so that a crash there ends nothing else.

A fork has the model already. Any other reads its requests on its standard input. Both answer in pickles.
"""

import os
import pickle
import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import ifcopenshell
import ifcopenshell.geom
import numpy as np
from numpy.typing import NDArray

from cltcheck_engine.errors import MACHINE_FAULTS

from .clippings import Clippings, is_plain
from .relations import Entity

Array = NDArray[np.float64]
# Manifold is ten times as quick as Open CASCADE, but differs from it on curves and half spaces.
QUICK, SURE = "manifold", "hybrid-cgal-simple-opencascade"


class MeshRequest(NamedTuple):
    bodies: dict[int, int]  # from elements to their representations
    carefully: bool
    threads: int
    metre: float  # in the model's units


def _is_plain(element: Entity, body: Entity) -> bool:
    """Only extruded polygons: in its openings, and in its body, where planes and others may also cut them."""
    openings = [
        relation.RelatedOpeningElement for relation in (element.HasOpenings if element.is_a("IfcElement") else ())
    ]
    voids = [item for one in openings for shape in one.Representation.Representations for item in shape.Items]
    return all(map(is_plain, body.Items)) and all(
        item.is_a("IfcBoundingBox") or (item.is_a("IfcExtrudedAreaSolid") and is_plain(item)) for item in voids
    )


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
    """A stair or the like with curved faces."""
    is_structure = any(map(element.is_a, ("IfcSlab", "IfcPlate", "IfcWall", "IfcBeam", "IfcColumn", "IfcMember")))
    return not is_structure and all(item.is_a("IfcAdvancedBrep") for item in body.Items)


def _settings(for_fittings: bool = False) -> Any:
    settings = ifcopenshell.geom.settings()
    if for_fittings:  # mending outlines that cross would take two thirds of their time
        settings.set("no-wire-intersection-check", True)
        settings.set("mesher-linear-deflection", 0.005)
    settings.set("no-normals", True)
    settings.set("apply-default-materials", False)
    return settings


def together(file: Any, request: MeshRequest) -> Iterator[tuple[int, Array]]:
    """As many as the quick kernels can build."""
    groups: dict[tuple[str, bool], list[Entity]] = defaultdict(list)
    bodies = request.bodies
    with Clippings(file, request.metre) as clippings:
        for number, body in bodies.items():
            try:
                pair = file.by_id(number), file.by_id(body)
                is_quick = _is_plain(*pair) and clippings.box(pair[1])
                groups[(QUICK, False) if is_quick else (SURE, _is_fitting(*pair))].append(pair[0])
            except (AttributeError, TypeError, ValueError, ArithmeticError, RuntimeError):
                continue  # it is malformed, and will fail on its own with the cause
        for (library, are_fittings), elements in groups.items():
            for shape in ifcopenshell.geom.iterator(
                _settings(are_fittings), file, request.threads, include=elements, geometry_library=library
            ):
                is_wanted = shape.id in bodies and _is_of(shape, body := file.by_id(bodies[shape.id]))
                if is_wanted and clippings.reach(body, shape) and len(found := _triangles(shape)):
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


def _silence() -> None:
    """Whatever the library prints must reach neither the user nor the answers."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(nowhere, stream)


def _answer(answers: BinaryIO, file: Any, request: MeshRequest) -> None:
    """None ends the answers, and so does a fault of the machine."""
    try:
        for answer in singly(file, request.bodies) if request.carefully else together(file, request):
            pickle.dump(answer, answers)
            if request.carefully:
                answers.flush()
        pickle.dump(None, answers)
    except MACHINE_FAULTS as error:
        pickle.dump(error, answers)
    answers.flush()


def serve_as_fork(pipe: tuple[int, int], file: Any, request: MeshRequest) -> None:
    os.close(pipe[0])  # so that it ends with its parent
    _silence()
    _answer(os.fdopen(pipe[1], "wb"), file, request)


def serve() -> None:
    answers, file = os.fdopen(os.dup(sys.stdout.fileno()), "wb"), None
    _silence()
    answers.write(b"!")  # the libraries have loaded
    answers.flush()
    try:
        while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
            text, request = pickle.load(sys.stdin.buffer)
            if text is not None:
                file = ifcopenshell.file.from_string(text) if text else None
            _answer(answers, file, request)
    except MACHINE_FAULTS as error:
        pickle.dump(error, answers)
        answers.flush()


if __name__ == "__main__":
    serve()
