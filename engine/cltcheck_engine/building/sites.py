"""A CLT floor in its building, while it is being read."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from math import cos, sin

import numpy as np

from ..analysis.beam import Array
from ..assembly.spans import stated_local_loads
from ..findings import Finding, obstacle
from ..inputs.draft import Draft
from ..model.floor import Floor, LocalLoad
from ..model.plate import Placement, Point
from ..sections.section import Section
from .carried import Carried
from .elements import Element
from .framing import Framing, Setting
from .guard import Guard
from .layout import Layout
from .path.members import Doubts, Member
from .path.structure import LoadPath
from .recesses import Recess
from .shapes import centre
from .slopes import View


@dataclass(frozen=True, eq=False)
class Part:
    """How a zone belongs to its slab. The elements and the angle are those of the model, not of a view."""

    whole: Element
    name: str = "A"
    angle: float | None = None
    members: frozenset[Element] | None = None  # that carry the whole slab; None if it has only this zone
    supports: str | None = None  # as given for the whole slab
    perimeter_only: Layout | None = None
    recesses: list[Recess] | None = None  # which the zone's own body does not show
    is_continuous: bool = False
    is_cut_short: bool = False
    failure: str = ""  # the error on which its division stopped


@dataclass(eq=False)
class Site:
    slab: Element  # as its view sees it
    view: View
    path: LoadPath
    draft: Draft
    floor: Floor
    part: Part
    siblings: list["Site"] = field(default_factory=list)  # the zones of its slab, with itself
    framing: Framing | None = None
    section: Section | None = None
    doubts: Doubts = field(default_factory=dict)  # about the loads; those with a force above 0 are its assumptions

    @property
    def real(self) -> Element:
        return self.view.real(self.slab)

    @property
    def member(self) -> Member:
        return self.path.members[self.real]

    @property
    def setting(self) -> Setting:
        """A zone for which other supports are stated chooses its own."""
        part, view = self.part, self.view
        members = part.members if self.draft.given.supports == part.supports else None
        return Setting(
            view.seen(part.whole),
            None if part.angle is None else view.seen_angle(part.angle),
            None if members is None else frozenset(map(view.seen, members)),
            part.perimeter_only,
        )

    @property
    def frame(self) -> Placement:
        """Of the floor's own axes in its view."""
        return Placement(centre(self.slab.body.plan), self.framing.layout.frame.angle if self.framing else 0.0)

    def local(self, points: Array) -> list[Point]:
        """Points of the model in those axes, to the centimetre."""
        (x0, y0), angle = self.frame
        c, s = cos(angle), sin(angle)
        places = (self.view.points(points) - (x0, y0)) @ np.array([(100 * c, -100 * s), (100 * s, 100 * c)])
        return [(x, y) for x, y in (np.floor(places + 0.537) / 100).tolist()]

    @property
    def stated_loads(self) -> list[LocalLoad]:
        """One that is meant for the walls or columns on another zone of its slab does not act on this one."""

        def stands_on(site: Site, load: LocalLoad) -> bool:
            return any(one.is_point == (load.kind == "point") for one in site.carried.standing)

        others = [site for site in self.siblings if site is not self and site.framing]
        loads = stated_local_loads(self.draft)
        return [load for load in loads if stands_on(self, load) or not any(stands_on(site, load) for site in others)]

    @cached_property
    def carried(self) -> Carried:
        """Once the loads have been taken down."""
        return Carried(self.member, self.view, self.draft)

    @property
    def guard(self) -> Guard:
        """Turns a failure on this slab into its reason."""
        return Guard(
            lambda e: self.draft.add(obstacle("geometry-not-understood", error=type(e).__name__, message=str(e)))
        )

    def declare(self, findings: Iterable[Finding]) -> None:
        """About its supports. Stating `supports` confirms the assumptions among them."""
        assert self.framing
        for finding in findings:
            if finding.kind == "note":
                self.draft.add(finding)
            elif not self.draft.given.supports:
                self.draft.assume_supports(finding, self.framing.confirmation)

    def doubt_loads(self, *several: Doubts) -> None:
        for doubts in several:
            self.doubts |= {key: max(force, self.doubts.get(key, 0.0)) for key, force in doubts.items()}
