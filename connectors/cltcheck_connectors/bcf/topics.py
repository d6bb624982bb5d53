"""One topic for each floor that fails or is not checked. Its id follows from the floor's, so a rerun updates it."""

import io
import re
import uuid
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np
from lxml import etree
from lxml.builder import E

from cltcheck_engine.building.drawing import Drawing
from cltcheck_engine.results import FloorResult, Results, Zone

from ..words.display import STATUS_COLOURS, STATUS_LABELS, Display, layup_text, printable
from ..words.verdicts import causes_of, governing_place, summary_of, where_it_governs
from .view import FIELD_OF_VIEW, Camera, camera_on, snapshot

AUTHOR = "cltcheck"
_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_OID, "CLTCheck_Topic")
_HEADROOM = 0.5  # m above the slab at which the storeys over it are cut away


class ModelFile(NamedTuple):
    """The file that holds a floor. A viewer loads it, or finds it among those that are open."""

    name: str
    project_id: str | None = None  # of an IFC model


def _xml(root: Any) -> bytes:
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True))


def issues(
    results: Results, drawings: Sequence[Drawing | None], files: Sequence[ModelFile | None], display: Display
) -> bytes:
    now, seen = datetime.now(UTC).isoformat(timespec="seconds"), Counter[str]()
    drawn = [drawing for drawing in drawings if drawing]
    places, tops = np.reshape([one.centre for one in drawn], (-1, 2)), np.array([one.top for one in drawn])
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("bcf.version", _xml(E.Version(E.DetailedVersion("2.1"), VersionId="2.1")))
        for floor, drawing, file in zip(results.floors, drawings, files, strict=True):
            seen[floor.id] += 1  # a model may repeat a GlobalId
            if floor.status not in ("fail", "not_checked"):
                continue
            topic = uuid.uuid5(_NAMESPACE, printable(f"{floor.id} {seen[floor.id]}"))
            view = str(uuid.uuid5(topic, "viewpoint"))
            markup = E.Markup(_topic(floor, str(topic), now, results.program, display))
            if file:
                markup.insert(0, _header(file))
            place = governing_place(floor)
            camera = camera_on(drawing, _focus(floor), place) if drawing else None
            if drawing or _is_global_id(floor.id):
                markup.append(link := E.Viewpoints(E.Viewpoint("viewpoint.bcfv"), Guid=view))
                archive.writestr(f"{topic}/viewpoint.bcfv", _xml(_viewpoint(floor, view, camera, drawing)))
            if drawing and camera:
                link.append(E.Snapshot("snapshot.png"))
                (level,) = np.nonzero(abs(tops - drawing.top) < _HEADROOM)
                near = level[abs(places[level] - (place or drawing.centre)[:2]).max(axis=1) < 2 * camera.distance]
                picture = snapshot(camera, drawing, floor, (drawn[i] for i in near))
                archive.writestr(f"{topic}/snapshot.png", picture, zipfile.ZIP_STORED)
            archive.writestr(f"{topic}/markup.bcf", _xml(markup))
    return data.getvalue()


def _focus(floor: FloorResult) -> Zone | None:
    return next((zone for zone in floor.zones if zone.name == floor.governing_zone), None)


def _is_global_id(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9A-Za-z_$]{22}", text))


def _header(file: ModelFile) -> Any:
    project = {"IfcProject": file.project_id} if _is_global_id(file.project_id or "") else {}
    return E.Header(E.File(E.Filename(printable(file.name)), isExternal="true", **project))


def _topic(floor: FloorResult, guid: str, now: str, program: str, display: Display) -> Any:
    fails = floor.status == "fail"
    outcome = f"fails {floor.governing} ({floor.utilisation:.2f})" if fails else "is not checked"
    spans = floor.inputs.get("spans_m")
    lines = [
        display.reason(floor),
        fails and floor.zones and f"It governs{where_it_governs(floor, display)}.",
        *(f"Zone {summary_of(zone, display)}" for zone in floor.zones if floor.governing_zone),
        *(f"{c.id}: utilisation {c.utilisation or 0:.2f}" for c in floor.checks if c.decides and c.status == "fail"),
        floor.suggested_layup and f"Would pass as {floor.suggested_layup}.",
        *causes_of(floor, display),
        floor.waiver and f"Waived: {floor.waiver}",
        layup_text(floor) and f"Layup: {layup_text(floor)}",
        f"Span: {display.lengths(spans.value)} {display.unit('span').name}" if spans else None,
        floor.storey and f"Storey: {floor.storey}",
        f"ID: {floor.id}",
        *(f"Assumed. {text}" for text in display.sentences(floor, "assumption")),
        f"By {program}; report.html has the working.",
    ]
    return E.Topic(
        E.Title(printable(f"{floor.name or floor.id} {outcome}")),
        E.Priority("High" if fails and not floor.waiver else "Normal"),
        *map(E.Labels, ["CLT", STATUS_LABELS[floor.status], *(["waived"] if floor.waiver else [])]),
        E.CreationDate(now),
        E.CreationAuthor(AUTHOR),
        E.Description(printable("\n".join(line for line in lines if isinstance(line, str) and line))),
        Guid=guid,
        TopicType="Error" if fails else "Warning",
        TopicStatus="Closed" if floor.waiver else "Open",
    )


def _vector(tag: str, values: Iterable[float]) -> Any:
    return E(tag, *(E(axis, f"{value:.6f}") for axis, value in zip("XYZ", values, strict=True)))


def _viewpoint(floor: FloorResult, guid: str, camera: Camera | None, drawing: Drawing | None) -> Any:
    def component() -> Any:
        if _is_global_id(floor.id):
            return E.Component(IfcGuid=floor.id)
        return E.Component(E.AuthoringToolId(printable(floor.id)))

    colouring = E.Coloring(E.Color(component(), Color=STATUS_COLOURS[floor.status]))
    components = E.Components(E.Selection(component()), E.Visibility(DefaultVisibility="true"), colouring)
    info = E.VisualizationInfo(components, Guid=guid)
    if camera and drawing:
        vectors = map(_vector, ("CameraViewPoint", "CameraDirection", "CameraUpVector"), camera[:3])
        info.append(E.PerspectiveCamera(*vectors, E.FieldOfView(f"{FIELD_OF_VIEW:g}")))
        cut = _vector("Location", (*drawing.centre, drawing.top + _HEADROOM)), _vector("Direction", (0, 0, 1))
        info.append(E.ClippingPlanes(E.ClippingPlane(*cut)))
    return info
