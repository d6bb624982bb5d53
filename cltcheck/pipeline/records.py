"""What reading hands on to checking and to writing."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from cltcheck_connectors.excel.schedule.records import Schedule
from cltcheck_connectors.words.display import Display
from cltcheck_engine.building.drawing import Drawing
from cltcheck_engine.building.elements import Element
from cltcheck_engine.model.floor import Floor
from cltcheck_engine.results import Ledger, Skipped, Source, Transfer

if TYPE_CHECKING:
    from cltcheck_connectors.ifc.model import Model


class ModelElement(NamedTuple):
    element: Element
    file: str
    entity: int = 0  # its number in an IFC file


@dataclass(eq=False)
class Files:
    """The inputs of a run, opened."""

    sources: list[Source] = field(default_factory=list)
    models: list["Model"] = field(default_factory=list)
    elements: list[ModelElement] = field(default_factory=list)  # of models that are not IFC
    schedules: list[Schedule] = field(default_factory=list)
    model_name: str = ""  # of the first model, if there is one
    display: Display = field(default_factory=Display)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Provenance:
    """Where a floor came from, so that its results can go back there."""

    file: str = ""  # of its model
    entity: int = 0  # its number in an IFC file
    row: str = ""  # the place of the row that states its fields
    review_row: str = ""  # the place of the row that shows it, in the workbook that was handed back
    is_guess: bool = False  # the row found it by its name alone
    heirs: tuple[str, ...] | None = None  # it is a row that names no slab, and may be meant for these
    drawing: Drawing | None = None
    loads: tuple[Transfer, ...] = ()
    supports: tuple[Transfer, ...] = ()
    zones: int = 1  # how many of the floors that are checked belong to it
    zone_rows: tuple[tuple[str, str], ...] = ()  # the place and the ID of each row that names a point on it


@dataclass
class Survey:
    """What was found in the files besides the floors. The queue keeps it as JSON from reading to writing."""

    provenances: list[Provenance]  # one for each floor
    skipped: list[Skipped]
    warnings: list[str]
    ledger: Ledger | None = None


class Reading(NamedTuple):
    files: Files
    floors: list[Floor]  # a slab has one for each of its zones
    survey: Survey
