"""The process in which IfcOpenShell builds geometry, so that a crash there ends nothing else.

A fork has the model already. Any other reads its requests on its standard input. Both answer in pickles.
"""

import os
import pickle
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, BinaryIO, NamedTuple

import ifcopenshell
import ifcopenshell.geom
import numpy as np
from numpy.typing import NDArray

from cltcheck_engine.errors import MACHINE_FAULTS

from .clippings import Clippings, is_plain
from .facets import is_faceted, is_whole
from .omissions import distorted, error_log, omissions_in
from .outlines import mend_outlines
from .relations import Entity, openings_of
from .winding import facing_out

Array = NDArray[np.float64]
Answer = tuple[int, Array | str]  # an element, and its triangles or why it has none
# The first two are ten times as quick as Open CASCADE, and each is right for some bodies only. IfcOpenShell's "hybrid"
# of them is no use: where CGAL fails on one item, it counts the others twice, or with several threads drops that one.
MANIFOLD, CGAL, OPEN_CASCADE = "manifold", "cgal-simple", "opencascade"


class MeshRequest(NamedTuple):
    bodies: dict[int, int]  # from elements to their representations
    carefully: bool
    threads: int
    metre: float  # in the model's units


def _is_plain(element: Entity, body: Entity) -> bool:
    """Only extruded polygons: in its openings, and in its body, where planes and others may also cut them."""
    shapes = [shape for one in openings_of(element) for shape in one.Representation.Representations]
    voids = [item for shape in shapes for item in shape.Items]
    return all(map(is_plain, body.Items)) and all(
        item.is_a("IfcBoundingBox") or (item.is_a("IfcExtrudedAreaSolid") and is_plain(item)) for item in voids
    )


def _triangles(shape: Any) -> Array:
    matrix = np.array(shape.transformation.matrix).reshape(4, 4)
    corners = np.frombuffer(shape.geometry.verts_buffer).reshape(-1, 3) @ matrix[:3, :3] + matrix[3, :3]
    return facing_out(corners, np.frombuffer(shape.geometry.faces_buffer, dtype=np.int32).reshape(-1, 3))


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


def together(file: Any, request: MeshRequest) -> Iterator[Answer]:
    """As many as can be built in one go, each by the quickest kernel that is right for it."""
    plain, faceted, fittings, others = (list[Entity]() for _ in range(4))
    batch = _Batch(file, {number: file.by_id(body) for number, body in request.bodies.items()}, request.threads)
    with Clippings(file, request.metre) as clippings:
        for number, body in batch.bodies.items():
            try:
                if _is_plain(element := file.by_id(number), body) and clippings.box(body):
                    plain.append(element)
                elif is_faceted(element, body):
                    faceted.append(element)
                else:
                    (fittings if _is_fitting(element, body) else others).append(element)
            except (AttributeError, TypeError, ValueError, ArithmeticError, RuntimeError):
                continue  # it is malformed, and will fail on its own with the cause
        yield from batch.meshes(plain, MANIFOLD, clippings.reach)
        left = {element.id(): element for element in faceted}
        for number, found in batch.meshes(faceted, CGAL, is_whole):
            left.pop(number, None)
            yield number, found
        yield from batch.meshes([*others, *left.values()], OPEN_CASCADE)
        yield from batch.meshes(fittings, OPEN_CASCADE, are_fittings=True)


class _Batch(NamedTuple):
    file: Any
    bodies: dict[int, Entity]
    threads: int

    def meshes(
        self,
        elements: list[Entity],
        library: str,
        is_sound: Callable[[Any, Entity], bool] = lambda *_: True,
        are_fittings: bool = False,
    ) -> Iterator[Answer]:
        """The log can be read only at the end, so a mesh may then be taken back."""
        if not elements:
            return
        settings, log, built = _settings(are_fittings), error_log(), []
        for shape in ifcopenshell.geom.iterator(settings, self.file, self.threads, elements, None, library, log):
            is_wanted = (body := self.bodies.get(shape.id)) and _is_of(shape, body) and is_sound(shape, body)
            if is_wanted and len(found := _triangles(shape)):
                built.append(shape.id)
                yield shape.id, found
        causes = omissions_in(log, self.file)
        for number in built if causes else ():
            if cause := causes.get(number) or causes.get(self.bodies[number].id()):
                yield number, cause


def singly(file: Any, bodies: dict[int, int]) -> Iterator[Answer]:
    """Each in turn."""
    settings = _settings()
    for number, body in bodies.items():
        try:
            log = error_log()
            shape = ifcopenshell.geom.create_shape(settings, file.by_id(number), file.by_id(body), logger=log)
            yield number, next(iter(omissions_in(log, file).values()), None) or _triangles(shape)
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
        mend_outlines(file, request.metre)
        refused = distorted(file, request.bodies)
        request = request._replace(bodies={key: body for key, body in request.bodies.items() if key not in refused})
        built = singly(file, request.bodies) if request.carefully else together(file, request)
        for answer in chain(refused.items(), built):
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
