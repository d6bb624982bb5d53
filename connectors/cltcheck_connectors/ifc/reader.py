"""Reads the elements of an IFC model into plain data. Geometry is a second step, as it is the slow one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from math import atan2, degrees
from typing import Any, NamedTuple

import numpy as np

from cltcheck_engine.analysis.beam import Array
from cltcheck_engine.building.elements import Element, Kind, MaterialLayer
from cltcheck_engine.building.roles import is_heavy, why_negligible
from cltcheck_engine.building.solid import Solid
from cltcheck_engine.constants import KN
from cltcheck_engine.errors import MACHINE_FAULTS
from cltcheck_engine.findings import assumption

from .analytical import AnalysisReader
from .classes import Evidence, evidence_of
from .geometry import level_of, meshes, parts_of, pieces_of, shared_shape_of
from .marks import Marks
from .materials import MaterialReader
from .model import Model
from .placing import Placer
from .properties import fire_rating, flag, standard_values, stated_inputs
from .relations import Entity, optional

HEAVY_FITTING = 2 * KN  # a fitting that is stated to weigh more is a load of its own
FILLING_WEIGHT = 0.4 * KN  # per m2 of a door or a window; triple glazing with its frame
MANY = 20  # copies of a shape, of which one is built first to see if they can matter
_ROOFS = ("ROOF", "ROOFING")

_Data = dict[str, Any]  # the fields of an element, which takes long to make anew
Track = Callable[[Iterable[Any], str, int], Iterable[Any]]


class Read(NamedTuple):
    element: Element
    model: Model
    entity: Entity


class Reader:
    def __init__(self, model: Model, mapping: Mapping[str, str] | None = None) -> None:
        """`mapping` leads from a firm's own properties to fields."""
        self._model, self._schema = model, model.file.schema_identifier
        self._materials = MaterialReader(model)
        self._mapping = mapping or {}
        self._marks = Marks(model)
        self._actions = len(model.file.by_type("IfcStructuralAction"))

    def describe(self) -> list[Read]:
        """Every element in file order, without geometry. Of a fitting, only what names it is read."""
        file, found = self._model.file, []
        fillings, weights = self._fillings()
        for entity in sorted((*file.by_type("IfcElement"), *file.by_type("IfcSpace")), key=lambda one: one.id()):
            evidence = evidence_of(self._schema, entity.is_a())
            if evidence is None:
                continue
            if entity.id() in fillings or optional(entity, "PredefinedType") == "TERRAIN":
                evidence = Evidence("object", "filling" if entity.id() in fillings else "site")
            if evidence.left_out and not self._is_heavy_fitting(entity, evidence):
                element_type = self._model.relations.type_of(entity)
                name, type_name = (str((one and one.Name) or "") for one in (entity, element_type))
                element = Element(_id_of(entity), "object", name, type_name, left_out=evidence.left_out)
            elif self._is_read_otherwise(entity):
                continue
            else:
                data = self._with_evidence(self._data(entity, evidence.kind), entity, evidence)
                element = Element(**data, filling_weight=weights.get(entity.id(), 0.0))
            found.append(Read(self._beside_analysis_model(element), self._model, entity))
        return found

    def _beside_analysis_model(self, element: Element) -> Element:
        """In a file with slabs, the loads of an analysis model are not applied."""
        if element.kind != "slab" or not self._actions:
            return element
        doubt = assumption("analysis-loads-not-read", "live_load", count=self._actions)
        return replace(element, doubts=(*element.doubts, doubt))

    def _is_heavy_fitting(self, entity: Entity, evidence: Evidence) -> bool:
        """Such as a planter of concrete, or a tub of water."""
        if evidence.left_out in ("site", "filling"):
            return False
        if (weight := self._marks.weight(entity)) is not None:
            return weight > HEAVY_FITTING
        with suppress(AttributeError, TypeError):  # a malformed material says nothing
            return evidence.left_out != "embedded" and is_heavy(self._materials.layers(entity))
        return False

    def _fillings(self) -> tuple[set[int], dict[int, float]]:
        """The doors and windows in openings, and their weight by the element that holds them. They need no mesh."""
        file, fillings, weights = self._model.file, set(), defaultdict[int, float](float)
        hosts = {r[5].id(): r[4].id() for r in file.by_type("IfcRelVoidsElement") if r[4] and r[5]}
        for relation in file.by_type("IfcRelFillsElement"):
            opening, filling = relation.RelatingOpeningElement, relation.RelatedBuildingElement
            width, height = (optional(filling, name) for name in ("OverallWidth", "OverallHeight"))
            if opening and opening.id() in hosts and filling and (filling.is_a("IfcDoor") or (width and height)):
                fillings.add(filling.id())
                area = (width or 0.0) * (height or 0.0) * self._model.length**2
                weights[hosts[opening.id()]] += FILLING_WEIGHT * min(area, 50.0)
        return fillings, weights

    def _is_read_otherwise(self, entity: Entity) -> bool:
        """It is a layer of another element, or only groups others."""
        relations = self._model.relations
        if entity.is_a("IfcBuildingElementPart"):
            return bool((whole := relations.whole_of(entity)) and whole.is_a("IfcElement"))
        return relations.is_whole(entity) and not entity.is_a("IfcSpace") and not pieces_of(entity)

    def _with_evidence(self, data: _Data, entity: Entity, evidence: Evidence) -> _Data:
        whole = self._model.relations.whole_of(entity)
        of_whole = whole and whole.is_a("IfcElement") and evidence_of(self._schema, whole.is_a())
        flags = data.get("load_bearing"), evidence.bears, of_whole.bears if of_whole else None
        return data | {
            "kind": "other" if evidence.left_out else data["kind"],
            "left_out": "demolished" if self._marks.is_gone(entity) else "",
            "is_ground": evidence.is_ground or optional(entity, "PredefinedType") == "BASESLAB",
            "is_stair": evidence.is_stair,
            "load_bearing": next((flag for flag in flags if flag is not None), None),
            "weight": self._marks.weight(entity),
        }

    def _described(self, entity: Entity, kind: Kind) -> Element:
        return Element(**self._data(entity, kind))

    def _data(self, entity: Entity, kind: Kind) -> _Data:
        identity = {"id": _id_of(entity), "kind": kind, "name": str(entity.Name or "")}
        try:
            return identity | self._further_data(entity, kind)
        except MACHINE_FAULTS:
            raise
        except Exception as error:  # a malformed entity must not stop the others
            cause = f"{type(error).__name__}: {error}"
            return identity | {"problems": (f"Its data could not be read ({cause}); export the model again.",)}

    def _further_data(self, entity: Entity, kind: Kind) -> _Data:
        relations = self._model.relations
        element_type, parent = relations.type_of(entity), relations.whole_of(entity)
        owners = [entity, element_type] if element_type else [entity]
        labels = [
            optional(entity, "LongName"),
            entity.ObjectType,
            entity.Description,
            *relations.classifications(owners),
        ]
        standard = standard_values(sets := relations.property_sets(entity))
        data: _Data = {
            "type_name": (element_type.Name if element_type else None) or "",
            "load_bearing": flag(standard.get("LoadBearing")),
            "tag": str(optional(entity, "Tag") or ""),
        }
        if kind != "space":
            data["layers"] = self._layers(entity)
            labels.append(self._materials.set_name(entity))
            is_panel = kind in ("slab", "other") or (kind == "beam" and parent and parent.is_a("IfcElementAssembly"))
            if parent and parent.is_a("IfcElement") and is_panel:
                # A panel is what its assembly says it is, as far as it says nothing itself.
                labels.append(parent.Name)
                standard = standard_values(sets := [*relations.property_sets(parent), *sets])
                data["layers"] = data["layers"] or self._layers(parent)
            data["stated"], problems = stated_inputs(self._model, sets, self._mapping)
            is_roof = any(owner.is_a("IfcRoof") or optional(owner, "PredefinedType") in _ROOFS for owner in owners)
            data["is_roof"] = is_roof or bool(parent and parent.is_a("IfcRoof"))
            data["storey"], data["problems"] = relations.storey_of(entity), tuple(problems)
            if kind in ("slab", "other", "beam", "covering"):
                data["fire_rating"], data["doubts"] = fire_rating(standard.get("FireRating"))
                data["is_external"] = bool(flag(standard.get("IsExternal")))
        return data | {"labels": tuple(dict.fromkeys(str(label) for label in labels if label))}

    def _layers(self, entity: Entity) -> tuple[MaterialLayer, ...]:
        return self._materials.layers(entity) or tuple(
            layer for part in parts_of(entity) for layer in self._materials.layers(part)
        )

    def with_geometry(self, reads: Sequence[Read], placer: Placer, track: Track) -> list[Read]:
        """Those that prove to be negligible get none, and come last."""
        negligible = self._negligible_copies(reads)
        meshed = self._meshed([read for read in reads if read.entity.id() not in negligible], track)
        sample = next((np.array(read.element.body.low) for read in meshed if read.element.solid), None)
        if sample is not None and (move := placer.move_of(self._model, sample)) is not None:
            meshed = [read._replace(element=_moved(read.element, move)) for read in meshed]
        left_out = (
            r._replace(element=replace(r.element, left_out=negligible[r.entity.id()]))
            for r in reads
            if r.entity.id() in negligible
        )
        return [*self._whole_slabs(meshed), *left_out]

    def _meshed(self, reads: Sequence[Read], track: Track) -> list[Read]:
        pieces = [pieces_of(read.entity) for read in reads]
        built = self._model.meshes
        wanted = list({one.id(): (one, body) for own in pieces for one, body in own if one.id() not in built}.values())
        built.update(track(meshes(self._model, wanted), "Reading geometry", len(wanted)) if wanted else ())
        return [read._replace(element=self._built(read, own, built)) for read, own in zip(reads, pieces, strict=True)]

    def _negligible_copies(self, reads: Sequence[Read]) -> dict[int, str]:
        """The reason for each copy of a shape that is too small to matter."""
        groups: dict[object, list[Read]] = defaultdict(list)
        for read in (read for read in reads if read.element.kind == "other"):
            if shape := shared_shape_of(read.entity):
                one = read.element
                groups[shape, one.layers, one.type_name, one.weight, one.role, one.is_ground].append(read)
        many = [group for group in groups.values() if len(group) >= MANY]
        samples = self._meshed([group[0] for group in many], lambda items, *_: items)
        reasons = (why_negligible(sample.element) if sample.element.solid else "" for sample in samples)
        return {
            read.entity.id(): why for group, why in zip(many, reasons, strict=True) if why == "small" for read in group
        }

    def _whole_slabs(self, reads: list[Read]) -> Iterator[Read]:
        """Some exporters cut a slab into triangles, each a slab of its own."""
        groups: dict[int, list[Read]] = defaultdict(list)
        for read in reads:
            whole = self._model.relations.whole_of(read.entity) if read.element.kind == "slab" else None
            groups[
                whole.id() if whole and whole.is_a("IfcSlab") and not pieces_of(whole) else -read.entity.id()
            ].append(read)
        for number, group in groups.items():
            bodies = [read.element.body for read in group if read.element.solid]
            if len(bodies) == len(group) > 1 and all(len(body.triangles) <= 8 for body in bodies):
                entity, part = self._model.file.by_id(number), group[0].element
                whole = replace(part, id=_id_of(entity), name=str(entity.Name or part.name), weight=None)
                yield Read(
                    replace(whole, solid=Solid(np.concatenate([body.triangles for body in bodies]))),
                    self._model,
                    entity,
                )
            else:
                yield from group

    def _built(self, read: Read, pieces: list[tuple[Entity, Entity]], built: Mapping[int, Array | str]) -> Element:
        element, found = read.element, [built[piece.id()] for piece, _ in pieces]
        if causes := [cause for cause in found if isinstance(cause, str)]:
            problem = f"Its geometry could not be built ({causes[0]}); redraw or re-export it."
            return replace(element, problems=(*element.problems, problem), level=level_of(self._model, read.entity))
        if not found:
            return element
        if len(found) > 1 and element.kind != "wall" and not all(layer.thickness for layer in element.layers):
            element = replace(
                element, layers=self._measured_layers(pieces, list(map(np.asarray, found))) or element.layers
            )
        return replace(element, solid=Solid(np.concatenate(found) if len(found) > 1 else np.asarray(found[0])))

    def _measured_layers(self, parts: list[tuple[Entity, Entity]], bodies: list[Array]) -> tuple[MaterialLayer, ...]:
        """From the top, if the parts lie in layers. Parts side by side at one height are one layer."""
        levels = {}
        for (part, _), body in zip(parts, bodies, strict=True):
            layer = next(iter(self._materials.layers(part)), MaterialLayer(part.Name or ""))
            top, bottom = float(body[..., 2].max()), float(body[..., 2].min())
            levels[round(top, 3), round(bottom, 3)] = replace(layer, thickness=round(top - bottom, 5))
        order = sorted(levels, reverse=True)
        return tuple(map(levels.__getitem__, order)) if all(a[1] >= b[0] - 2e-3 for a, b in pairwise(order)) else ()

    def analysis_model(self) -> list[Read]:
        return [
            Read(element, self._model, entity)
            for element, entity in AnalysisReader(self._model, self._described).elements()
        ]


def _id_of(entity: Entity) -> str:
    return str(entity.GlobalId or f"#{entity.id()}")


def _moved(element: Element, move: Array) -> Element:
    """A direction that the model states is in its own axes, and turns with it."""
    if (direction := element.stated.span_direction) is not None:
        turned = round(direction + degrees(atan2(move[1, 0], move[0, 0])), 6) % 180
        element = replace(element, stated=replace(element.stated, span_direction=turned))
    if element.solid is None:
        return replace(element, level=element.level and element.level + float(move[2, 3]))
    return replace(element, solid=Solid(element.body.triangles @ move[:3, :3].T + move[:3, 3]))
