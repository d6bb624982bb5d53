"""What a slab is used for. The use with the most area loads all of it, and each heavier one its own space besides."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..assembly.loads import ASSUMED_SNOW_LOAD, Occupancy
from ..codes.design import use_in
from ..findings import assumption, note
from ..inputs.draft import Draft
from ..inputs.project import Settings
from ..model.floor import OUTDOORS, Loads
from .elements import Element, Surroundings
from .flats import DEEPEST_FINISH
from .loading import coverings_of
from .path.contacts import Contact
from .path.members import CASES, SNOW, Delivery, Member, Parted
from .shapes import GAP, areas_of, common, grown, merged, overlaps
from .vocabulary import mentions, use_named, uses_named

ROOM = 2.0  # m2; a smaller space is a cupboard
NARROWEST_OPEN = 0.8  # m; a narrower part with no space on it lies under a wall
STEEPEST_TERRACE = 0.1  # rad
_OWN_KIND = ("storage", "balcony", "terrace", "roof", "corridor")  # these say nothing of the rooms beside them


class Space(NamedTuple):
    element: Element
    use: str | None
    plan: BaseGeometry  # on the slab


class Uses(NamedTuple):
    occupancy: Occupancy
    others: list[Space]  # whose use is known, and is not that of the slab as a whole


def find_uses(member: Member, whole: Element, draft: Draft, settings: Settings, surroundings: Surroundings) -> Uses:
    """`whole` is the slab of which it is a zone."""
    slab, finishes = member.element, coverings_of(member, "rests")
    hints = {use_named(*element.names) for element in (slab, *finishes)} | {"roof" if slab.is_roof else None}
    hint = next((use for use in ("terrace", "balcony", "roof") if use in hints), None)
    if not (spaces := _spaces_on(slab, settings, surroundings)):
        if hint == "roof" and _is_walked_on(member, finishes):
            return Uses(Occupancy(hint="terrace", open_above=True), [])
        if slab.is_roof and hint:
            return Uses(Occupancy((hint,), "model", complete=True), [])
        return Uses(Occupancy(hint=hint, open_above=_is_open_above(slab, finishes, surroundings)), [])
    outline = slab.body.plan
    covered = merged(*(space.plan for space in spaces)).area
    usual = _usual(spaces if whole is slab else _spaces_on(whole, settings, surroundings))
    areas: dict[str | None, float] = defaultdict(float)
    for space in spaces:
        areas[space.use or usual] += space.plan.area
    if covered < outline.area / 2:
        areas[None] += outline.area - covered
    if any(area >= ROOM for use, area in areas.items() if use != "roof"):
        areas.pop("roof", None)  # or it would get no walking check
    main = max(areas, key=lambda use: (round(areas[use], 1), use_in(settings, use).load if use else 0.0))
    known = {space.use for space in spaces if space.use}
    # Stated spans have no places on them.
    uses = known | {main} if draft.stated.span else {main}
    understood = all(space.use or mentions("neutral", *space.element.names, section="rooms") for space in spaces)
    on_roof = any("roof" in uses_named(*space.element.names) for space in spaces) and _is_open_above(
        slab, finishes, surroundings
    )
    occupancy = Occupancy(
        uses=tuple(sorted(use for use in uses if use)),
        complete=bool(main) and understood and covered >= outline.area / 2,
        hint="terrace" if hint == "roof" else hint,  # people may be in a space on a roof
        open_above=on_roof,
        rooms=tuple(sorted({space.use for space in spaces if space.use and space.plan.area >= ROOM})),
        unclear=tuple(sorted({(s.element.label, s.use) for s in spaces if s.use and _is_unclear(s.element)})),
    )
    return Uses(occupancy, [space for space in spaces if space.use and space.use not in uses])


def _spaces_on(slab: Element, settings: Settings, surroundings: Surroundings) -> list[Space]:
    """Of the uses that a name may mean, the heaviest counts."""
    outline, top = slab.body.plan, slab.body.top
    return [
        Space(
            space,
            max(uses_named(*space.names), key=lambda use: use_in(settings, use).load, default=None),
            areas_of(common(outline, space.body.plan)),
        )
        for space in surroundings.near(outline, top + 0.5, top + DEEPEST_FINISH + 0.2, "space")
        if space.body.bottom >= slab.body.bottom - DEEPEST_FINISH and overlaps(outline, space.body.plan, 2 * GAP)
    ]


def _is_unclear(space: Element) -> bool:
    uses = set(uses_named(*space.names))
    return len(uses - {"roof"} if "terrace" in uses else uses) > 1


def _usual(spaces: list[Space]) -> str | None:
    """The use of a kitchen or a hall among these."""
    areas: dict[str, float] = defaultdict(float)
    for space in spaces:
        if space.use and space.use not in _OWN_KIND:
            areas[space.use] += space.plan.area
    return max(sorted(areas), key=lambda use: round(areas[use], 1), default=None)


def _is_open_above(slab: Element, finishes: list[Element], surroundings: Surroundings) -> bool:
    outline, top = slab.body.plan, slab.body.top
    above = surroundings.near(outline, top + 1.0, top + 12.0, "slab", "space")
    over = (one.body.plan for one in above if one not in finishes and one.body.bottom > top + 1.0)
    return bool(common(outline, merged(*over)).area <= 0.5 * outline.area)


def _is_walked_on(member: Member, finishes: list[Element]) -> bool:
    """A flat roof that is paved or decked, or has a railing."""
    railed = any(mentions("railing", *delivery.source.names) for delivery in member.received)
    paved = any(mentions("paving", *one.texts) for one in (member.element, *finishes))
    return member.element.body.slope < STEEPEST_TERRACE and (railed or paved)


def load_heavier_uses(member: Member, uses: Uses, draft: Draft, loads: Loads, settings: Settings) -> None:
    """Puts on the slab, where each space is, what its use has beyond the slab's own live load."""
    if _overrules_spaces(draft):
        for space in (one for one in uses.others if use_in(settings, one.use or "").load > loads.live):
            found = note("heavier-use-overruled", "use", name=space.element.label, use=space.use or "")
            draft.add(found.about(space.element.id))
        return
    lasting = use_in(settings, loads.use or "residential").psi2
    for space in uses.others:
        use = use_in(settings, space.use or "")
        # As much of it is taken to stay as gives the creep of its own use.
        stays = max(use.psi2 * use.load - lasting * max(use.load, loads.live), 0.0) / (1 - 0.9 * lasting)
        more, snow = max(use.load - loads.live, stays), 0.0
        if use.name == "balcony" and not loads.snow:
            snow = draft.given.snow_load or 0.0
        elif use.name == "terrace" and not loads.snow:
            snow = ASSUMED_SNOW_LOAD if draft.given.snow_load is None else draft.given.snow_load
            draft.add(*[assumption("snow-assumed", "snow_load", load=snow)] * (draft.given.snow_load is None))
        if more > 0 or snow:
            _load(member, draft, space.element, space.plan, (0.0, more, snow, stays))
            found = note(
                "heavier-use",
                "use",
                name=space.element.label,
                use=use.name,
                area=round(space.plan.area, 1),
                load=use.load,
            )
            draft.add(found.about(space.element.id))


def _overrules_spaces(draft: Draft) -> bool:
    return bool(draft.stated.use) or draft.stated.live_load is not None


def load_open_part(member: Member, draft: Draft, loads: Loads, surroundings: Surroundings) -> None:
    """Puts the default snow load on what has no space and no slab above it, as beside a storey that is set back."""
    if loads.snow or draft.stated.snow_load is not None or not (snow := draft.given.snow_load):
        return
    slab = member.element
    bare, top = slab.body.plan, slab.body.top

    def covers(one: Element) -> bool:
        """An outdoor space has brought its own snow, unless what is stated overrules it."""
        if one.kind != "space":
            return one.body.bottom > top + 1.0
        return not (_overrules_spaces(draft) and set(uses_named(*one.names)) & set(OUTDOORS))

    for low, high in ((0.5, 5.0), (5.0, 500.0)):  # the next storey mostly settles it
        above = surroundings.near(bare, top + low, top + high, "slab", "space")
        over = merged(*(one.body.plan for one in above if covers(one)))
        bare = areas_of(common(bare, grown(grown(bare.difference(over), -NARROWEST_OPEN / 2), NARROWEST_OPEN / 2)))
        if bare.area < ROOM:
            return
    if draft.stated.use and bare.area > 0.9 * slab.body.plan.area:
        return  # it is stated to be indoors, so the model lacks its roof
    _load(member, draft, replace(slab, kind="space", name="Snow"), bare, (0.0, 0.0, snow, 0.0))
    draft.add(note("snow-on-open-part", "snow_load", area=round(bare.area, 1), load=snow))


def _load(member: Member, draft: Draft, source: Element, plan: BaseGeometry, pressures: tuple[float, ...]) -> None:
    """With a pressure for each load case."""
    if pressures[SNOW]:
        draft.findings = [one for one in draft.findings if (one.code, one.field) != ("unused", "snow_load")]
    contact = Contact(member.element, "rests", plan, member.element.body.top)
    forces = np.outer(contact.spots.areas, pressures * 2)
    member.received.append(Delivery(source, contact, forces, np.zeros((len(forces), CASES)), {}))
    member.parted.append(Parted(member.received[-1], *[np.zeros(len(forces), bool)] * 2))
