"""Puts the loads of an analysis model on the members of the load path, before that is taken down."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from math import cos

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...analysis.beam import Array
from ..actions import AppliedLoad, Case, Linear, Unapplied
from ..elements import Element
from ..guard import Guard
from ..path.contacts import Contact
from ..path.members import CASES, HEAVIEST, LIKELY, Delivery, Member, slices_of, spanning_of
from ..shapes import GAP, areas_of, common, grown
from ..spots import spots_of
from .hosts import TOUCH, Hosts, reaches, stands_at

# By the columns of the load path. Stored goods are live load too.
_COLUMNS: dict[Case, tuple[int, ...]] = {
    "permanent": (1, 0, 0, 0),
    "live": (0, 1, 0, 0),
    "stored": (0, 1, 0, 1),
    "snow": (0, 0, 1, 0),
}
_REACHES = (0.01, 0.04, 0.1)  # m around a point or a line, until some of its member is within that


class LoadPlacer:
    def __init__(self, members: Mapping[Element, Member], hosts: Hosts) -> None:
        self._members, self._hosts = members, hosts
        self.unapplied: list[tuple[Element, Unapplied]] = []
        self.placed: set[Element] = set()

    def place(self, sources: Sequence[Element]) -> None:
        for source in (*sources, *_of_flats_that_are_no_slabs(list(self._members))):
            self.unapplied += [(source, one) for one in source.unapplied]
            for load in source.loads:
                with Guard(lambda error, source=source, load=load: self._failed(source, load, error)):  # type: ignore[misc]
                    {"point": self._point, "line": self._line, "area": self._area, "panel": self._panel}[load.shape](
                        source, load
                    )

    def _failed(self, source: Element, load: AppliedLoad, error: Exception) -> None:
        message = f"its shape could not be understood ({type(error).__name__})"
        self.unapplied.append((source, Unapplied("unreadable", load.on, _corners(load, load.plan), message)))

    def _stray(self, source: Element, load: AppliedLoad, part: BaseGeometry) -> None:
        if not load.is_free:
            self.unapplied.append((source, Unapplied("stray", (), _corners(load, part))))

    def _point(self, source: Element, load: AppliedLoad) -> None:
        place = np.array(_corners(load, load.plan)[0])
        if not (hosts := self._hosts.taking(place, self._hosts.near(load.plan, place[2:]), load.on)):
            self._stray(source, load, load.plan)
        for host in hosts:
            self._spread(source, load, host, load.plan, load.size.at_origin / len(hosts))

    def _line(self, source: Element, load: AppliedLoad) -> None:
        """It is cut wherever another member takes it over."""
        start, end = ends = np.array(_corners(load, load.plan))
        near, length = self._hosts.near(load.plan, ends[:, 2]), load.plan.length
        borders = [plan for body in near for plan in (body.body.plan, grown(body.body.plan, TOUCH))]
        crossings = shapely.get_coordinates(shapely.intersection(load.plan, borders)) if near else np.zeros((0, 2))
        cuts = np.unique(np.append(np.linalg.norm(crossings - start[:2], axis=1) / length, (0, 1)).clip(0, 1).round(7))
        stretches = [
            (self._hosts.taking(start + (end - start) * (a + b) / 2, near, load.on), a, b) for a, b in pairwise(cuts)
        ]
        for hosts, run in groupby(stretches, key=lambda stretch: stretch[0]):
            shares = [share for _, *both in run for share in both]
            points = start[:2] + np.outer((shares[0], shares[-1]), (end - start)[:2])
            part = shapely.LineString(points)
            if not hosts and part.length > GAP:
                self._stray(source, load, part)
            for host in hosts:
                self._spread(source, load, host, part, float(load.size.at(points).mean()) * part.length / len(hosts))

    def _spread(self, source: Element, load: AppliedLoad, host: Element, part: BaseGeometry, force: float) -> None:
        """All of the force acts on the member, also where the point or line lies on its very edge."""
        regions = (areas_of(common(part.buffer(reach, cap_style="square"), host.body.plan)) for reach in _REACHES)
        contact = _contact(host, next(region for region in regions if not region.is_empty), load)
        weights = contact.spots.areas * np.maximum(load.size.at(contact.spots.points), 1e-9)
        self._deliver(source, load, contact, force * weights / weights.sum())

    def _area(self, source: Element, load: AppliedLoad) -> None:
        level = load.level.at(shapely.get_coordinates(load.plan))
        for host in self._hosts.named(load.on):
            is_there = host.body.bottom - 4 * GAP <= level.max() and level.min() <= host.body.top + 4 * GAP
            if is_there and not (region := areas_of(common(load.plan, host.body.plan))).is_empty:
                spots = (contact := _contact(host, region, load)).spots
                self._deliver(source, load, contact, spots.areas * np.maximum(load.size.at(spots.points), 0.0))

    def _panel(self, source: Element, load: AppliedLoad) -> None:
        """It spans as a slab would, to all that is in its plane."""
        around, contacts = grown(load.plan, GAP), []
        for body in self._hosts.near(around, load.level.at(shapely.get_coordinates(load.plan))):
            if not (region := areas_of(common(around, body.body.plan))).is_empty:
                contact = _contact(body, region, load)
                place = np.append(region.representative_point().coords[0], contact.level)
                if reaches(body, place) and not stands_at(body, contact.level):
                    contacts.append(contact)
        if not contacts:
            self._stray(source, load, load.plan)
            return
        spots = spots_of(load.plan)
        shares = spanning_of("slab", load.plan, load.direction, contacts).shares(spots.points)
        forces = shares @ (spots.areas * np.maximum(load.size.at(spots.points), 0.0))
        for contact, rows in zip(contacts, slices_of(contacts), strict=True):
            self._deliver(source, load, contact, forces[rows])

    def _deliver(self, source: Element, load: AppliedLoad, contact: Contact, sizes: Array) -> None:
        assert contact.holder
        forces = np.zeros((len(sizes), CASES))
        forces[:, HEAVIEST] = np.outer(sizes, _COLUMNS[load.case])
        delivery = Delivery(source, contact, forces, np.zeros_like(forces), {})
        if load.is_alternative:
            delivery.doubts[source, "exclusive"] = float(sizes.sum())
        else:
            forces[:, LIKELY] = forces[:, HEAVIEST]
        if sizes.any():
            self._members[contact.holder].received.append(delivery)
            self.placed.add(source)


def _corners(load: AppliedLoad, plan: BaseGeometry) -> tuple[tuple[float, ...], ...]:
    points = shapely.get_coordinates(plan)
    return tuple(map(tuple, np.column_stack([points, load.level.at(points)]).tolist()))


def _contact(host: Element, region: BaseGeometry, load: AppliedLoad) -> Contact:
    return Contact(host, "rests", region, float(load.level.at(np.array(region.representative_point().coords[0]))))


def _of_flats_that_are_no_slabs(bodies: Sequence[Element]) -> Iterator[Element]:
    """A surface that proves to be a finish or a narrow strip has no dead and live load of its own, but carries them."""
    for one in (body for body in bodies if body.depth is not None and body.kind != "slab"):
        stated, body = one.stated, one.body
        sizes: dict[Case, float | None] = {
            "permanent": stated.dead_load and stated.dead_load / max(cos(body.slope), 0.1),
            "stored" if stated.use == "storage" else "live": stated.live_load,
            "snow": stated.snow_load,
        }
        if loads := tuple(
            AppliedLoad("area", case, body.plan, Linear(body.top), Linear(size), (one.key,))
            for case, size in sizes.items()
            if size
        ):
            yield Element(f"area load on {one.id}", "load", f"Loads on {one.label}", loads=loads)
