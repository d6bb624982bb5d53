"""What belongs to what, looked up in tables: asking each element is far slower."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

Entity = Any  # IfcOpenShell's entities get their attributes at run time

_EXPLICIT, _INVERSE = 1, 2


def optional(entity: Entity, name: str, default: Any = None) -> Any:
    """As getattr with a default, which would load and search all the schema's rules for a name that is not there."""
    known = entity is not None and entity.get_attribute_category(name) in (_EXPLICIT, _INVERSE)
    return getattr(entity, name) if known else default


class Relations:
    def __init__(self, file: Any) -> None:
        def table(ifc_class: str, one: str, many: str = "RelatedObjects") -> dict[int, list[Entity]]:
            found = defaultdict(list)
            for relation in file.by_type(ifc_class):
                owner, members = getattr(relation, one), getattr(relation, many)
                is_usable = hasattr(owner, "id") or (owner is not None and one == "RelatingPropertyDefinition")
                for member in members if is_usable and isinstance(members, tuple) else ():
                    if hasattr(member, "id"):
                        found[member.id()].append(owner)
            return dict(found)

        self._types = table("IfcRelDefinesByType", "RelatingType")
        self._wholes = table("IfcRelAggregates", "RelatingObject")
        self._with_parts = {whole.id() for wholes in self._wholes.values() for whole in wholes}
        self._places = table("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements")
        self._materials = table("IfcRelAssociatesMaterial", "RelatingMaterial")
        self._classes = table("IfcRelAssociatesClassification", "RelatingClassification")
        self._definitions = table("IfcRelDefinesByProperties", "RelatingPropertyDefinition")

    def type_of(self, entity: Entity) -> Entity | None:
        return self._types.get(entity.id(), [None])[0]

    def whole_of(self, entity: Entity) -> Entity | None:
        return self._wholes.get(entity.id(), [None])[0]

    def is_whole(self, entity: Entity) -> bool:
        return entity.id() in self._with_parts

    def storey_of(self, entity: Entity) -> str:
        for _ in range(20):  # a damaged model may go round in a circle
            entity = self._places.get(entity.id(), [None])[0] or self.whole_of(entity)
            if entity is None or entity.is_a("IfcBuildingStorey"):
                return str(optional(entity, "Name") or "")
        return ""

    def material_of(self, entity: Entity) -> Entity | None:
        """The element's own or else its type's, and the set where the model gives its usage."""
        for owner in (entity, self.type_of(entity)):
            for material in self._materials.get(owner.id(), ()) if owner is not None else ():
                return optional(material, "ForLayerSet") or optional(material, "ForProfileSet") or material
        return None

    def classifications(self, owners: Iterable[Entity]) -> list[str | None]:
        return [optional(reference, "Name") for owner in owners for reference in self._classes.get(owner.id(), ())]

    def definitions(self, entity: Entity) -> list[Entity]:
        """Property and quantity sets: the type's, then the element's own, which override them."""
        found = list(optional(self.type_of(entity), "HasPropertySets") or ())
        for definition in self._definitions.get(entity.id(), ()):
            found += definition if isinstance(definition, tuple) else optional(definition, "wrappedValue", [definition])
        return found

    def property_sets(self, entity: Entity) -> list[Entity]:
        return [definition for definition in self.definitions(entity) if definition.is_a("IfcPropertySet")]


def openings_of(element: Entity) -> list[Entity]:
    """Those of a wall also cut its parts."""
    openings, seen = list[Entity](), set[int]()
    while element is not None and element.is_a("IfcElement") and element.id() not in seen:
        seen.add(element.id())
        openings += [relation.RelatedOpeningElement for relation in element.HasOpenings]
        element = next((relation.RelatingObject for relation in element.Decomposes), None)
    return openings
