"""Meshes IFC elements, in a process of its own that is started again if it dies."""

import atexit
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import IO

import ifcopenshell.util.placement
import numpy as np

from cltcheck_engine.errors import MACHINE_FAULTS

from ..files import last_words, python_environment
from .kernel import Answer, MeshRequest, serve_as_fork
from .model import Model
from .relations import Entity, openings_of

COMMAND = [sys.executable, "-P", "-m", "cltcheck_connectors.ifc.kernel"]
_BROKEN_OFF = EOFError, OSError, pickle.UnpicklingError
_UNIFORM = "IfcCartesianTransformationOperator3D"
_NOT_A_BODY = ("Axis", "FootPrint", "Box", "Annotation", "Profile", "Reference", "Clearance", "Lighting")
_LINES = ("Curve", "Curve2D", "Curve3D", "GeometricCurveSet", "Annotation2D")


def body_of(element: Entity) -> Entity | None:
    shapes = element.Representation.Representations if element.Representation else ()
    bodies = [shape for shape in shapes or () if shape.RepresentationIdentifier not in _NOT_A_BODY]

    def rank(shape: Entity) -> tuple[bool, ...]:
        name = shape.RepresentationIdentifier
        return shape.RepresentationType in _LINES, name != "Body", name == "Surface"

    return min(bodies, key=rank, default=None) if len(bodies) != 1 else bodies[0]


def parts_of(element: Entity) -> list[Entity]:
    """The layers into which some exporters split a slab or a wall."""
    parts = (part for relation in element.IsDecomposedBy for part in relation.RelatedObjects or ())
    return [part for part in parts if part.is_a("IfcBuildingElementPart")]


def pieces_of(entity: Entity) -> list[tuple[Entity, Entity]]:
    """The element, or else its parts, each with its body."""
    try:
        own = body_of(entity)
        return [(entity, own)] if own else [(part, body) for part in parts_of(entity) if (body := body_of(part))]
    except (AttributeError, TypeError):  # a reference to nothing, or to the wrong thing
        return []


def shared_shape_of(entity: Entity) -> tuple[int, ...]:
    """What its body has in common with its copies: the shapes that it maps unscaled, or its items themselves."""
    try:
        items = body.Items if (body := body_of(entity)) and not openings_of(entity) else ()
        is_plain = [
            item.is_a("IfcMappedItem")
            and item.MappingTarget.is_a() == _UNIFORM
            and item.MappingTarget.Scale in (None, 1)
            for item in items
        ]
        return tuple(
            (item.MappingSource if plain and len(items) == 1 else item).id()
            for item, plain in zip(items, is_plain, strict=True)
        )
    except (AttributeError, TypeError):
        return ()


def _received(answers: IO[bytes]) -> Iterator[Answer]:
    while (answer := pickle.load(answers)) is not None:
        if isinstance(answer, MACHINE_FAULTS):
            raise answer
        yield answer


def _ask_a_fork(model: Model, request: MeshRequest) -> Iterator[Answer]:
    """It need neither load the libraries nor read the model again. The answers end early if it dies."""
    from multiprocessing import get_context

    pipe = os.pipe()
    process = get_context("fork").Process(target=serve_as_fork, args=(pipe, model.file, request), daemon=True)
    process.start()
    os.close(pipe[1])
    try:
        with os.fdopen(pipe[0], "rb") as answers, suppress(*_BROKEN_OFF):
            yield from _received(answers)
    finally:
        process.kill()
        process.join()


class _Kernel:
    """It outlives a run, as starting it takes longer than meshing a small model."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._owner = 0
        self.lock = threading.Lock()
        atexit.register(self.stop)

    def ask(self, model: Model, request: MeshRequest) -> Iterator[Answer]:
        """The answers end early if the process dies. A careful request follows another about the same model."""
        is_new = not request.carefully
        if self._process is None or self._owner != os.getpid() or self._process.poll() is not None:
            self._process, is_new = self._start(), True
        requests, answers, finished = self._process.stdin, self._process.stdout, False
        assert requests and answers
        try:
            pickle.dump((model.text if is_new else None, request), requests)
            requests.flush()
            yield from _received(answers)
            finished = True
        except _BROKEN_OFF:
            return
        finally:
            if not finished:
                self.stop()

    def _start(self) -> "subprocess.Popen[bytes]":
        """It answers once it has loaded its libraries. If it dies before, no element is to blame."""
        with tempfile.TemporaryFile() as errors:
            pipe = subprocess.PIPE
            process = subprocess.Popen(COMMAND, stdin=pipe, stdout=pipe, stderr=errors, env=python_environment())
            assert process.stdout
            if not process.stdout.read(1):
                process.communicate()
                errors.seek(0)
                raise RuntimeError(f"the geometry process could not start ({last_words(errors.read())})")
        self._owner = os.getpid()
        return process

    def stop(self) -> None:
        if self._process and self._owner == os.getpid():
            self._process.kill()
            with suppress(OSError, ValueError):
                self._process.communicate()
        self._process = None


KERNEL = _Kernel()
_KEPT_TEXT = 5_000_000  # characters; after a larger model the process ends, to free its memory


def meshes(model: Model, pieces: Sequence[tuple[Entity, Entity]]) -> Iterator[Answer]:
    """For each element with its body, in any order. A second answer about an element replaces the first."""
    waiting = {element.id(): body.id() for element, body in pieces}
    with KERNEL.lock:
        ask, carefully = _ask_a_fork if model.forks else KERNEL.ask, False
        while waiting:
            for number, found in ask(model, MeshRequest(dict(waiting), carefully, model.threads, 1 / model.length)):
                if waiting.pop(number, None) is not None or isinstance(found, str):
                    is_sound = isinstance(found, str) or (len(found) and np.isfinite(found).all())
                    yield number, found if is_sound else "its body is empty"
            if carefully and waiting:
                yield (number := next(iter(waiting))), "the geometry library crashed on it"
                del waiting[number]
            carefully = True
        if len(model.text) > _KEPT_TEXT:
            KERNEL.stop()


def level_of(model: Model, element: Entity) -> float | None:
    try:
        return float(ifcopenshell.util.placement.get_local_placement(element.ObjectPlacement)[2, 3]) * model.length
    except MACHINE_FAULTS:
        raise
    except Exception:  # the placement may be what is broken
        return None
