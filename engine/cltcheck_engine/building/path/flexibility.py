"""From the ground up: how far each point of a support deflects, with everything on its way to the ground."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
import shapely

from ...analysis.beam import Array
from ...findings import Finding, assumption
from ...memo import remembered_last
from ..elements import Element, Surroundings
from ..materials import Stiffness, beam_stiffness, bearing_width, rectangle_stiffness, structural_layer
from ..shapes import GAP, common, dimensions, grown, thickness_of
from ..spots import Flags
from .contacts import Contact
from .elastic import on_spring
from .erection import Hold, is_held
from .line import line_on
from .lintels import Lintel, lintels_of
from .members import CASES, HEAVIEST, PERMANENT, Member, downwards, shares_of, slices_of
from .spanning import SOFTEST_CONCRETE, Bending, Flexure, OneWay

T = TypeVar("T")
WORTH_NAMING = 3e-4  # m of deflection
WIDE_OPENING = 2.0  # m; a lintel of unknown make over more than this is an assumption
# After the deflections by load case come: the permanent one times the span that causes it, the deflection under 1 N,
# that under 1 N/m, and the share of the load that reaches something in doubt.
_SPANNED, _POINT, _LINE, _DOUBT, _COLUMNS = range(CASES, CASES + 5)
_ALL: Flags | slice | None = slice(None)
_AT_HEAVIEST = np.eye(_COLUMNS)[HEAVIEST].sum(axis=0)
LINE_OVER_POINT = 5 * 48 / 384  # a simple beam's deflection under 1 N/m, over that under 1 N and its span
FRAMING_SHARE = 0.1  # of a layer of joists that is timber
TIMBER_SLAB_SHARE = 0.7  # of the stiffness of solid timber, for a panel whose plies are not known
TWO_WAY_GAIN = 2.0  # of a concrete slab that is continuous or held all round, over a simple span


class Give(NamedTuple):
    """Of some points of a support."""

    deflections: Array  # by load case
    flexibilities: Array  # m/N
    spans: Array  # the mean of those that bend, each by its share of the deflection
    doubts: tuple[Finding, ...]
    bending: tuple[Element, ...]  # the members that may bend on the way to the ground


class _Beneath(NamedTuple):
    values: Array  # at the spots of a member's contacts
    doubts: tuple[Finding, ...]
    bending: tuple[Element, ...]


class Flexibility:
    def __init__(
        self,
        members: Mapping[Element, Member],
        surroundings: Surroundings,
        flexure_of: Callable[[Element], Flexure | None],
    ) -> None:
        """`members` start at the ground. `flexure_of` knows the CLT floors."""
        self._members, self._surroundings, self._flexure_of = members, surroundings, flexure_of
        self._beneath: dict[Element, _Beneath | None] = {}
        self._flexures: dict[Element, Flexure | None] = {}
        self._lintels: dict[Element, list[Lintel]] = {}
        self._loads_of = lru_cache(maxsize=16)(Member.loads)
        self._found: dict[tuple[Member, bytes, float], _Beneath | None] = {}

    def of(self, support: Element, points: Array, level: float) -> Give | None:
        """None where it is rigid and sure."""
        self._prepare(support)
        if (found := self._at(self._members[support], points, level)) is None:
            return None
        values = found.values
        spans = values[:, _SPANNED] / np.maximum(values[:, PERMANENT], 1e-12)
        return Give(values[:, :CASES], values[:, _POINT], spans, found.doubts, found.bending)

    def deflections_under(self, member: Member, contact: Contact) -> Array | None:
        """By load case, at the spots of one of its contacts."""
        contacts = member.choice.contacts + member.stacked
        if contact not in contacts:
            give = self.of(contact.holder, contact.spots.points, contact.level) if contact.holder else None
            return give.deflections if give else None
        self._prepare(member.element)
        beneath = self._beneath[member.element]
        return beneath.values[slices_of(contacts)[contacts.index(contact)], :CASES] if beneath else None

    def softness_under(self, member: Member) -> Array | None:
        """Its EI times the compliance under each of its spots: under a force for a beam, and a line load for a slab."""
        self._prepare(member.element)
        if (beneath := self._beneath[member.element]) is None or (flexure := self._flexure(member)) is None:
            return None
        compliances = beneath.values[:, _POINT if member.element.kind == "beam" else _LINE]
        return np.asarray(flexure.stiffness.ei * compliances)

    def _prepare(self, support: Element) -> None:
        """Works upwards through all that is beneath it. A tall building is too deep for recursion."""
        stack = [] if support in self._beneath else [support]
        while stack:
            member = self._members[stack[-1]]
            contacts = member.choice.contacts + member.stacked
            if missing := [c.holder for c in contacts if c.holder and c.holder not in self._beneath]:
                stack += missing
            elif stack.pop() not in self._beneath:
                self._beneath[member.element] = self._under(member.element, contacts)

    def _under(self, element: Element, contacts: list[Contact]) -> _Beneath | None:
        parts = [
            self._at(self._members[c.holder], c.spots.points, c.level) if c.holder else _on_ground(element, c)
            for c in contacts
        ]
        if not (known := [part for part in parts if part]):
            return None
        if len(parts) == 1:
            return known[0]
        pairs = zip(parts, contacts, strict=True)
        return _Beneath(
            np.concatenate([part.values if part else np.zeros((len(c.spots.areas), _COLUMNS)) for part, c in pairs]),
            _few([doubt for part in known for doubt in part.doubts]),
            _few([element for part in known for element in part.bending]),
        )

    def _at(self, member: Member, points: Array, level: float) -> _Beneath | None:
        if (key := (member, points.tobytes(), level)) not in self._found:
            self._found[key] = self._worked_out(member, points, level)
        return self._found[key]

    def _worked_out(self, member: Member, points: Array, level: float) -> _Beneath | None:
        element, beneath = member.element, self._beneath[member.element]
        values, doubts, bending = np.zeros((len(points), _COLUMNS)), list[Finding](), list[Element]()
        contacts, spanned = member.choice.contacts, _ALL
        if element.kind == "slab":
            through = member.over(everything := contacts + member.stacked, points)
            spanned = _rows(~through)
            if beneath and (rows := _rows(through)) is not None:
                shares = shares_of(downwards(*[contact.region for contact in everything]), points[rows])
                values[rows] = _passed_up(shares, beneath.values, everything)
        if beneath:
            if spanned is not None:
                values[spanned] = _passed_up(shares_of(member.spanning, points[spanned]), beneath.values, contacts)
            if beneath.doubts and values[:, _DOUBT].max() > 0.05:
                doubts += beneath.doubts
            if beneath.bending and max(values.dot(_AT_HEAVIEST).tolist()) > WORTH_NAMING:
                bending += beneath.bending
        if spanned is not None:
            own_doubts = _doubts_about(member)
            for own, doubt in self._bending(member, points, level):
                added = np.empty((len(points), _DOUBT))
                added[:, :CASES], added[:, _SPANNED] = own.deflections, own.deflections[:, PERMANENT] * own.spans
                added[:, _POINT], added[:, _LINE] = own.flexibilities, LINE_OVER_POINT * own.flexibilities * own.spans
                values[spanned, :_DOUBT] += added[spanned]
                bending.insert(0, element)
                own_doubts += filter(None, [doubt])
            if own_doubts:
                values[spanned, _DOUBT], doubts = 1.0, [*own_doubts, *doubts]
        return _Beneath(values, _few(doubts), _few(bending)) if np.count_nonzero(values) else None

    def _bending(self, member: Member, points: Array, level: float) -> list[tuple[Bending, Finding | None]]:
        element, found = member.element, list[tuple[Bending, Finding | None]]()
        if element.spring:
            return [(on_spring(member, points, element.spring), None)]
        if element not in self._flexures:
            self._flexures[element] = None if member.is_on_ground else self._flexure(member)
        flexure = self._flexures[element]
        if flexure and (bending := member.spanning.bending(points, *self._loads_of(member), flexure)):
            if (is_incredible := bending.spans > flexure.longest).any():
                bending = Bending(
                    bending.deflections * ~is_incredible[:, None], bending.flexibilities * ~is_incredible, bending.spans
                )
                found.append((bending, None if element.role == "bearing" else _doubt(element, "taken-as-on-ground")))
            elif flexure.stiffness.is_guessed and element.kind != "wall":
                modulus = structural_layer(element).material.modulus
                found.append((bending, _doubt(element, "beam-is-of-unknown-material", modulus=modulus)))
            else:
                found.append((bending, None))
        if element.kind == "wall":
            if element not in self._lintels:
                self._lintels[element] = lintels_of(element, self._surroundings)
            for lintel in self._lintels[element]:
                if _reaches(lintel, level) and (bending := _of_lintel(member, lintel, points)):
                    is_doubtful = lintel.stiffness.is_guessed and lintel.span > WIDE_OPENING + GAP
                    doubt = _doubt(
                        element,
                        "lintel-assumed",
                        opening=round(lintel.span, 1),
                        depth=round(lintel.top - lintel.bottom, 3),
                    )
                    found.append((bending, doubt if is_doubtful else None))
        return found

    def _flexure(self, member: Member) -> Flexure | None:
        """The stiffness with which it spans."""
        element, body = member.element, member.element.body
        if element.kind == "beam":
            return Flexure(
                beam_stiffness(element) or Stiffness(*rectangle_stiffness(element, 0.02, body.height)[:2], True)
            )
        if element.kind == "wall":
            is_bent = dimensions(body.plan)[1] > 2 * thickness_of(body.plan) + 0.1
            if is_bent or sum(c.region.area for c in member.choice.contacts) > 0.95 * body.foot.area:
                return None
            return Flexure(
                rectangle_stiffness(element, min(thickness_of(body.plan), bearing_width(element)), body.height)
            )
        if element.kind != "slab":
            return None
        if flexure := self._flexure_of(element):
            return flexure
        layer = structural_layer(element)
        kind, depth = layer.material.kind, min(layer.thickness or body.depth, body.depth)
        share = {"framing": FRAMING_SHARE, "timber": TIMBER_SLAB_SHARE}.get(kind, 1.0)
        if kind == "concrete" and not (isinstance(member.spanning, OneWay) and len(member.choice.contacts) < 3):
            share = TWO_WAY_GAIN
        longest = SOFTEST_CONCRETE * depth if kind in ("concrete", "unknown") else np.inf
        return Flexure(rectangle_stiffness(element, share, max(depth, 0.02)), 0.2 if share < 1 else 1.0, longest)


def _on_ground(element: Element, contact: Contact) -> _Beneath | None:
    if not contact.is_doubtful or element.role == "bearing":
        return None
    values = np.zeros((len(contact.spots.areas), _COLUMNS))
    values[:, _DOUBT] = 1.0
    return _Beneath(values, (_doubt(element, "taken-as-on-ground"),), ())


def _few(items: list[T]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(items))[:6] if items else ()


def _rows(flags: Flags) -> Flags | slice | None:
    """None for none, and for all a slice, which is quicker."""
    count = np.count_nonzero(flags)
    return None if not count else _ALL if count == len(flags) else flags


def _passed_up(shares: Array, beneath: Array, contacts: list[Contact]) -> Array:
    """By Betti's theorem a point follows its supports in the shares in which it loads them.

    Under a load of its own, the spots of one contact deflect together, and those of different contacts apart.
    """
    beneath = beneath[: len(shares)]
    values: Array = np.maximum(shares, 0.0).T.dot(beneath)
    if np.count_nonzero(flexibilities := beneath[:, _POINT]):
        by_contact = _spots_by_contact(*[len(contact.spots.areas) for contact in contacts]) * np.sqrt(flexibilities)
        roots = by_contact.dot(abs(shares))
        values[:, _POINT] = np.add.reduce(roots * roots)
    return values


@remembered_last(512)
def _spots_by_contact(*counts: int) -> Array:
    return np.eye(len(counts)).repeat(counts, 1)


def _reaches(lintel: Lintel, level: float) -> bool:
    return lintel.bottom - GAP <= level <= lintel.top + 2 * GAP


def _of_lintel(wall: Member, lintel: Lintel, points: Array) -> Bending | None:
    area = grown(lintel.plan, 0.2)
    if not (over := np.asarray(shapely.contains_xy(area, *points.T))).any():
        return None
    axis = np.array([np.cos(lintel.angle), np.sin(lintel.angle)])
    middle = np.array(lintel.plan.centroid.coords[0])
    loads = [
        d for d in wall.received if _reaches(lintel, d.contact.level) and not common(area, d.contact.region).is_empty
    ]
    places = np.concatenate([np.zeros((0, 2)), *(d.contact.spots.points for d in loads)])
    forces = np.concatenate([np.zeros((0, CASES)), *(d.forces for d in loads)])
    half = lintel.span / 2
    stations = -half, half
    if lintel.tip:  # the pier that clamps it turns as a short span behind it would
        axis, stations = axis * np.sign((lintel.tip - middle) @ axis), (-half - (lintel.top - lintel.bottom), -half)
    at, along = (np.clip((some - middle) @ axis, -half + 1e-6, half - 1e-6) for some in (points, places))
    matrix, own, spans, _ = line_on(stations, False).flexibility(at, along, lintel.stiffness)
    return Bending((matrix * over[:, None]) @ forces, own * over, spans * over)


def _doubt(element: Element, code: str, **values: float) -> Finding:
    return assumption(code, "supports", name=element.label, kind=element.kind, **values).about(element.id)


def _doubts_about(member: Member) -> list[Finding]:
    """What has to be assumed for it to hold anything. Stating that it bears confirms that."""
    element, contacts = member.element, member.choice.contacts
    if element.role == "bearing" or element.kind == "object":
        return []
    if any(contact.way == "assumed" for contact in contacts):
        return [_doubt(element, "beam-has-no-supports" if element.kind == "beam" else "support-ends-in-air")]
    if member.hold >= Hold.PARTLY and not is_held(element, contacts):
        return [_doubt(element, "support-partly-held")]
    if any(contact.way in ("fixed", "hangs") for contact in contacts) or member.hold == Hold.LOOSE:
        return [_doubt(element, "support-is-fixed")]
    return []
