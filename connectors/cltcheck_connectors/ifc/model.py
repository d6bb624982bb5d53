"""An opened IFC file, with its text and units."""

import tempfile
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.util.unit

from cltcheck_engine.errors import InputError

from .relations import Entity, Relations, optional
from .step import model_text


@dataclass(eq=False)
class Model:
    path: Path
    text: str
    file: Any  # held for as long as its entities are: they crash the process once it is collected
    log: Any  # held for as long as the file, which may still write to it
    warnings: list[str]
    damaged: int = 0  # entries that the parser could not read
    threads: int = 1  # that may build its geometry
    forks: bool = False  # a fork of this process may do so
    meshes: dict[int, Any] = field(default_factory=dict)  # by entity: its triangles, or why it has none

    @cached_property
    def _units(self) -> dict[str, Entity]:
        """The project's own, never an orphaned assignment's."""
        projects = self.file.by_type("IfcProject")
        assignment = projects[0].UnitsInContext if projects else None
        return {unit.UnitType: unit for unit in (assignment.Units if assignment else ()) if optional(unit, "UnitType")}

    @cached_property
    def relations(self) -> Relations:
        return Relations(self.file)

    def scale(self, unit_type: str) -> float | None:
        """SI per project unit, or None if the project declares no such unit."""
        return si_scale(self._units[unit_type]) if unit_type in self._units else None

    @cached_property
    def length(self) -> float:
        return self.scale("LENGTHUNIT") or 1.0

    @property
    def project_id(self) -> str:
        return str(self.file.by_type("IfcProject")[0].GlobalId)

    @property
    def uses_us_units(self) -> bool:
        return any(abs(self.length / unit - 1) < 1e-6 for unit in (0.3048, 0.0254))


def si_scale(unit: Entity) -> float:
    if unit.is_a("IfcDerivedUnit"):
        scale = 1.0
        for element in unit.Elements:
            scale *= si_scale(element.Unit) ** element.Exponent
        return scale
    if unit.is_a("IfcConversionBasedUnit"):
        conversion = unit.ConversionFactor
        return float(conversion.ValueComponent.wrappedValue) * si_scale(conversion.UnitComponent)
    prefix = float(ifcopenshell.util.unit.get_prefix_multiplier(optional(unit, "Prefix")))
    return {"GRAM": prefix / 1000, "SQUARE_METRE": prefix**2, "CUBIC_METRE": prefix**3}.get(unit.Name, prefix)


def _units_are_whole(model: Model) -> bool:
    try:
        assignment = model.file.by_type("IfcProject")[0].UnitsInContext
        units = assignment.Units if assignment else ()
        return all(si_scale(unit) > 0 for unit in units if not unit.is_a("IfcMonetaryUnit"))
    except (AttributeError, TypeError, ValueError, RecursionError):  # a reference to nothing, or to the wrong thing
        return False


def _parsed(text: str, log: Any) -> Any:
    """None if it cannot be. Only a file on disk can be opened with a log of its own, apart from every other model's."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (copy := Path(folder, "model.ifc")).write_bytes(text.encode("ascii"))
        try:
            return ifcopenshell.open(copy, logger=log)
        except (ifcopenshell.Error, RuntimeError):
            return None


def open_model(path: Path, data: bytes) -> Model:
    text, log = model_text(path, data), ifcopenshell.logger()
    log.output_format(log.FMT_INMEMORY)
    file = _parsed(text, log)
    errors = [entry.message for entry in log.log_messages() if entry.severity >= log.LOG_ERROR]
    if file is None or not file.by_type("IfcProject"):
        cause = errors[0] if errors else "its syntax is broken" if file is None else "it has no IfcProject"
        raise InputError(f"{path}: not a usable IFC model ({cause}). Export it again.")
    model = Model(path, text, file, log, [], len(errors))
    if errors:
        model.warnings.append(
            f"{path.name} has {len(errors)} damaged entries, so elements may be missing. First: {errors[0]}"
        )
    if not _units_are_whole(model):
        raise InputError(f"{path}: the project's units are damaged, so no size can be trusted. Export it again.")
    if model.scale("LENGTHUNIT") is None:
        model.warnings.append(f"{path.name} declares no length unit; metres are taken.")
    return model
