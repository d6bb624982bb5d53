"""What IfcOpenShell leaves out of a mesh, or gets wrong. At most it tells its log, and gives the mesh all the same."""

import re
from collections.abc import Iterator
from typing import Any

import ifcopenshell

from .relations import Entity, openings_of, optional

_NOT_CUT, _NOT_BUILT = "GEO192", ("GEO326", "GEO327")
_SOLIDS = ("IfcSolidModel", "IfcCsgPrimitive3D", "IfcTessellatedFaceSet")


def error_log() -> Any:
    log: Any = ifcopenshell.logger()
    log.output_format(log.FMT_INMEMORY)
    log.verbosity(log.LOG_ERROR)
    return log


def omissions_in(log: Any, file: Any) -> dict[int, str]:
    """The cause, by the number of the element, or else of the representation."""
    causes: dict[int, str] = {}
    for error in log.log_messages():
        element, item = _number_in(error.product), _number_in(error.instance)
        if error.code == _NOT_CUT:
            causes[element] = "its openings could not be cut"
        elif error.code in _NOT_BUILT and item and _has_volume(part := file.by_id(item)):
            holders = (one.id() for one in _holding(part, file))
            causes |= dict.fromkeys([element, *holders], "a part of it or of an opening is invalid")
    return causes


def distorted(file: Any, bodies: dict[int, int]) -> dict[int, str]:
    """When it cuts openings, it scales a stretched copy equally in all directions, and does not even log that."""
    operators = file.by_type("IfcCartesianTransformationOperator3DnonUniform")
    uneven = (one for one in operators if {one.Scale2, one.Scale3} - {None, one.Scale or 1.0})
    stretched = {holder.id() for one in uneven for holder in _holding(one, file)}
    causes = {}
    for number, body in bodies.items() if stretched else ():
        shapes = [shape.id() for one in openings_of(file.by_id(number)) if (shape := optional(one, "Representation"))]
        if shapes and stretched.intersection([body, *shapes]):
            causes[number] = "it has an opening, and one of the two is scaled differently along its axes"
    return causes


def _has_volume(item: Entity) -> bool:
    """A face or a line that fails alone has no size, and an extrusion with no depth is no loss either."""
    return any(map(item.is_a, _SOLIDS)) and not (item.is_a("IfcExtrudedAreaSolid") and 0 <= item.Depth < 1e-3)


def _holding(part: Entity, file: Any) -> Iterator[Entity]:
    """It, and all that it is a part of, up to the representations."""
    seen, waiting = {part.id()}, [part]
    while waiting:
        yield (one := waiting.pop())
        wholes = [whole for whole in file.get_inverse(one) if whole.id() not in seen and not whole.is_a("IfcRoot")]
        seen.update(whole.id() for whole in wholes)
        waiting += wholes


def _number_in(entity: str | None) -> int:
    return int(found[1]) if (found := re.match(r"#(\d+)=", entity or "")) else 0
