"""From the elements of a building to its CLT floors. Every slab ends as a floor or as a skipped one."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import fsum
from typing import NamedTuple, Protocol, TypeVar

from ..inputs.project import Project
from ..memo import reused
from ..model.floor import Floor
from ..results import Ledger, Skipped
from . import stages
from .applied.hosts import Hosts
from .applied.placing import LoadPlacer
from .applied.reach import UnappliedReach
from .bays import Neighbours
from .census import Census, bodies_among, census_of, unusable
from .elements import Element, Surroundings
from .found import FoundFloor, found_floor, lying_floor
from .guard import Guard, Troubles
from .path.ledger import LedgerEntry, entry_of, ledger_of
from .path.members import Delivery, Member
from .path.structure import LoadPath, Track
from .path.takedown import OwnLoad
from .plans import Planner
from .recognition import is_clt, rules_for
from .sites import Part, Site
from .slab_loads import draft_of, of_other_slab
from .slopes import View, pitches
from .unread import Unread
from .wings import Wings, wings_of
from .zones.division import divide, may_be_divided

T = TypeVar("T")


class MapWings(Protocol):
    """Does some work on each wing, perhaps in other processes. The answers may refer to any of `elements`."""

    def __call__(
        self, work: Callable[[list[Element]], T], wings: list[list[Element]], elements: list[Element], /
    ) -> Iterable[T]: ...


class FoundFloors(NamedTuple):
    floors: list[FoundFloor]
    skipped: list[Skipped]
    warnings: list[str]
    ledger: Ledger | None


def _untracked(items: Sequence[Element], _: str) -> Sequence[Element]:
    return items


def find_floors(
    elements: Sequence[Element],
    project: Project,
    track: Track = _untracked,
    map_wings: MapWings = lambda work, wings, _: map(work, wings),
) -> FoundFloors:
    """`track` wraps each long loop, for a progress display. Floors keep the order of `elements`."""
    which_are_clt = [is_clt(one, project) for one in elements]
    census, whole, first_troubles = reused(
        "census", (list(elements), which_are_clt, project.members), lambda: _surveyed(elements, project)
    )
    if whole is None:
        return FoundFloors([], census.skipped, _warnings(census, project, first_troubles), None)
    large = [one for one in whole.floors if one not in first_troubles and may_be_divided(one, whole.path, project)]
    division = whole, large, _statements(large, project) if large else None
    building, parts, (wings, ground) = reused("zones", division, lambda: _zoned(whole, large, census, project, track))
    kept: dict[Element, tuple[object, _Worked]] = reused("wings", building, dict)
    many = {wing[0]: wing for wing in wings if wing}
    statements = {first: _statements(wing, project) for first, wing in many.items()}
    stale = [first for first in many if first not in kept or kept[first][0] != statements[first]]
    work = partial(_work_out, building, parts, census, project)
    if len(stale) > 1:
        everything = [*census.settled, *census.settled.values(), *parts]
        answers = map_wings(partial(work, _untracked, ground), [many[first] for first in stale], everything)
        for first, answer in zip(track(stale, "Working out each wing"), answers, strict=True):
            kept[first] = statements[first], answer
    else:
        kept |= {first: (statements[first], work(track, ground, many[first])) for first in stale}
    worked = [kept[first][1] for first in many]
    return _together([*worked, work(_untracked, [], ground, worked)], building.path, census, project)


def _statements(bodies: Sequence[Element], project: Project) -> object:
    """All that the project says about the slabs among some bodies."""
    rules = [[(rule.stated, rule.at) for rule in rules_for(one, project)] for one in bodies if one.kind == "slab"]
    return project.settings, project.defaults, rules


def _surveyed(elements: Sequence[Element], project: Project) -> tuple[Census, "Building | None", Troubles]:
    census = census_of(elements, project, troubles := Troubles())
    slabs = [one for one in census.floors if one.kind == "slab"]
    return census, Building.of(census.present, slabs, troubles) if census.floors else None, troubles


def _zoned(
    whole: "Building", large: list[Element], census: Census, project: Project, track: Track
) -> tuple["Building", dict[Element, Part], Wings]:
    building, parts = whole, _divided(whole, large, project, track)
    if any(zone is not part.whole for zone, part in parts.items()):
        wholes = {part.whole for part in parts.values()}
        present = [*(one for one in census.present if one not in wholes), *parts]
        building = Building.of(present, list(parts), Troubles(whole.path.troubles), whole)
    return building, parts, wings_of(building.path, parts, building.surroundings, bool(census.loads))


class _Worked(NamedTuple):
    """What is kept of a wing."""

    floors: dict[Element, FoundFloor]
    entries: list[LedgerEntry]
    weight: float
    added: float
    to_ground: list[Delivery]  # onto the slabs that it may share with other wings
    unapplied: list[Element]
    troubles: Troubles


def _work_out(
    building: "Building",
    parts: dict[Element, Part],
    census: Census,
    project: Project,
    track: Track,
    ground: list[Element],
    bodies: list[Element],
    above: Sequence[_Worked] = (),
) -> _Worked:
    """`above` are the wings that stand on these bodies."""
    standing, surroundings = [one for one in bodies if one in building.path.members], building.surroundings
    path = building.path.part([*ground, *standing])
    for delivery in (one for wing in above for one in wing.to_ground):
        assert delivery.contact.holder
        path.members[delivery.contact.holder].received.append(delivery)
    sites = _sites(set(bodies), building.views, parts, path, project)
    for slab in track(list(sites), "Finding supports") if sites else ():
        stages.find_supports(sites[slab], project)

    def load_of_slab(member: Member) -> OwnLoad:
        site = sites.get(member.element)
        return (site and stages.find_loads(site, project, surroundings)) or of_other_slab(member, project, surroundings)

    loads = census.loads if bodies else []
    is_analysis_model = loads or any(one.depth is not None for one in standing)
    hosts = Hosts(path.members, census.settled) if is_analysis_model else Hosts((), {})
    (placer := LoadPlacer(path.members, hosts)).place(loads)
    weight, added = path.take_down(standing, load_of_slab, track)
    reach = UnappliedReach(path.members, hosts, placer.unapplied)
    _complete(sites, Unread(census.broken(path.troubles), path.unheld_over()), reach, project, track)
    zones = {site.part.whole: site.siblings for site in sites.values()}
    return _Worked(
        {slab: found_floor(some, census.floors[slab]) for slab, some in zones.items()},
        [entry_of(path.members[one]) for one in standing],
        weight,
        added,
        [delivery for one in ground for delivery in path.members[one].received],
        list(reach.left_out(loads, placer.placed)),
        path.troubles,
    )


def _sites(
    bodies: set[Element], views: list[View], parts: dict[Element, Part], path: LoadPath, project: Project
) -> dict[Element, Site]:
    sites: dict[Element, Site] = {}
    for view in views:
        for slab in view.slabs:
            if (real := view.real(slab)) in bodies:
                draft = draft_of(real, project)
                floor = Floor(slab.id, slab.name, slab.storey, given=draft.given)
                sites[real] = Site(slab, view, path, draft, floor, parts[real])
    zones: dict[Element, list[Site]] = {}
    for zone in (zone for zone in parts if zone in sites):
        sites[zone].siblings = siblings = zones.setdefault(parts[zone].whole, [])
        siblings.append(sites[zone])
    return sites


def _complete(
    sites: dict[Element, Site], unread: Unread, reach: UnappliedReach, project: Project, track: Track
) -> None:
    """Once the loads are down."""
    groups: dict[View, dict[Element, Site]] = {}
    for site in sites.values():
        groups.setdefault(site.view, {})[site.slab] = site
    neighbours = {
        view: Neighbours({slab: site.framing for slab, site in group.items() if site.framing}, view.surroundings)
        for view, group in groups.items()
    }
    planners = {view: Planner(group, project.settings) for view, group in groups.items()}
    makers = {
        slab: stages.find_strips(sites[slab], neighbours[sites[slab].view])
        for slab in (track(list(sites), "Finding loads") if sites else ())
    }
    for slab in track(list(sites), "Finding bays") if sites else ():
        site = sites[slab]
        site.floor = stages.completed(site, makers[slab], planners[site.view], project.settings)
        unread.declare(site)
        reach.declare(slab, site.draft)


def _together(wings: list[_Worked], path: LoadPath, census: Census, project: Project) -> FoundFloors:
    found = {slab: floor for wing in wings for slab, floor in wing.floors.items()}
    entries = {entry.element: entry for wing in wings for entry in wing.entries}
    left_out = [one for one in census.settled.values() if one.left_out]
    ledger = ledger_of(
        [entries[one] for one in path.members],
        [*left_out, *(one for wing in wings for one in wing.unapplied)],
        fsum(wing.weight for wing in wings),
        fsum(wing.added for wing in wings),
    )
    floors = [found.get(slab) or lying_floor(path.members[slab], one, project) for slab, one in census.floors.items()]
    troubles = Troubles({element: error for wing in wings for element, error in wing.troubles.items()})
    return FoundFloors(floors, census.skipped, _warnings(census, project, troubles), ledger)


class Building(NamedTuple):
    surroundings: Surroundings
    path: LoadPath
    views: list[View]

    @property
    def floors(self) -> dict[Element, tuple[Element, View]]:
        """Each as its view sees it."""
        return {view.real(slab): (slab, view) for view in self.views for slab in view.slabs}

    @classmethod
    def of(
        cls,
        present: list[Element],
        floors: list[Element],
        troubles: Troubles,
        earlier: "Building | None" = None,
    ) -> "Building":
        """`earlier` is the same building before its slabs were divided."""
        surroundings = Surroundings(present)
        path = LoadPath(bodies_among(present), set(floors), surroundings, troubles, earlier.path if earlier else None)
        views: list[View] = list(pitches(floors, surroundings))
        sloping = {view.real(slab) for view in views for slab in view.slabs}
        return cls(surroundings, path, [*views, View([slab for slab in floors if slab not in sloping], surroundings)])


def _divided(building: Building, large: list[Element], project: Project, track: Track) -> dict[Element, Part]:
    """Every zone of every floor. A slab whose division fails is checked as one."""
    seen = building.floors
    zones: dict[Element, dict[Element, Part]] = {}
    for real in track(large, "Finding zones") if large else ():
        with Guard(lambda error, real=real: zones.update({real: {real: Part(real, failure=type(error).__name__)}})):  # type: ignore[misc]
            zones[real] = divide(*seen[real], building.path, project)
    return {zone: part for real in seen for zone, part in (zones.get(real) or {real: Part(real)}).items()}


def _warnings(census: Census, project: Project, troubles: Troubles) -> list[str]:
    slabs = [element for element, role in census.settled.items() if "slab" in (element.kind, role.kind)]
    fitting = {id(rule) for slab in slabs for rule in rules_for(slab, project)}
    warnings = [
        f"The rule {rule} fits no slab"
        + (
            f" at {list(rule.at)}; give a point in metres, as a zone's at_m."
            if rule.at
            else "; `cltcheck init` lists the slab types."
        )
        for rule in project.rules
        if id(rule) not in fitting
    ]
    ids = {element.id for element in census.settled}
    warnings += [
        f"A rule is for the id '{name}' too, which no element has."
        for name in sorted(
            {name for rule in (*project.rules, *project.members) if rule.ids & ids for name in rule.ids} - ids
        )
    ]
    warnings += [
        f"The [[members]] rule {rule} fits no element."
        for rule in project.members
        if not any(element.is_matched_by(rule) for element in census.settled)
    ]
    warnings += [
        f"{one.kind.capitalize()} {one}: {one.problems[0] if one.problems else unusable(troubles[one])}"
        for one in census.broken(troubles)
        if one not in census.floors
    ]
    warnings += [
        f"{count} floors share the GlobalId {name}; each is checked, but a schedule must name them by name or tag."
        for name, count in Counter(slab.id for slab in census.floors).items()
        if count > 1
    ]
    return warnings
