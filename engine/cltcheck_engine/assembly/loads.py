"""A floor's use and loads: as stated, else as the model shows them, else as assumed."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ..codes.design import Use, use_in
from ..constants import GRAVITY, KN
from ..findings import assumption, note, obstacle
from ..inputs.draft import Draft
from ..inputs.project import Settings
from ..inputs.statements import Origin
from ..model.floor import OUTDOORS, Loads, Topping
from ..sections.composite import CONCRETE_DENSITY
from ..vibration.methods import deciding_methods

ASSUMED_DEAD_LOAD = 1.5 * KN
ASSUMED_SNOW_LOAD = 1.5 * KN
PARTITION_ALLOWANCES = ((1 * KN, 0.5 * KN), (2 * KN, 0.8 * KN), (3 * KN, 1.2 * KN))  # by the heaviest wall
LIGHTEST_SHARE = 0.75  # of the load of a use, that codes give it
LIGHTEST_SCREED = 1000.0  # kg/m3


@dataclass(frozen=True, slots=True)
class Buildup:
    """The superimposed dead load that a model shows, as area loads."""

    finishes: float = 0.0  # on the panel
    ceilings: float = 0.0
    partitions: float = 0.0
    lightest: float = 0.0
    has_finishes: bool = False
    has_screed: bool = False
    guessed: tuple[str, ...] = ()  # materials whose density the model does not give

    @property
    def total(self) -> float:
        return self.finishes + self.ceilings + self.partitions


@dataclass(frozen=True, slots=True)
class Occupancy:
    """What a model says of a floor's use."""

    uses: tuple[str, ...] = ()  # of the spaces above, or of the slab's type
    origin: Origin = "inferred"
    complete: bool = False  # they leave no part of the slab open
    hint: str | None = None  # roof, terrace or balcony, from a name alone
    open_above: bool = False
    rooms: tuple[str, ...] = ()  # every use that has a room on it
    unclear: tuple[tuple[str, str], ...] = ()  # names that may mean several uses, and the heaviest of each


class _DeadLoad(NamedTuple):
    value: float
    lightest: float  # the least that it may turn out to be
    on_top: float  # the part of it that lies on the panel


def choose_loads(draft: Draft, buildup: Buildup, occupancy: Occupancy, settings: Settings) -> tuple[Loads, Topping]:
    dead = _choose_dead_load(draft, buildup)
    if added := draft.besides.added_dead:
        dead = dead._replace(value=dead.value + added, lightest=dead.lightest + added)
        draft.report("dead_load", dead.value, draft.inputs["dead_load_pa"].origin)
    use = _choose_use(draft, occupancy, settings)
    category = use_in(settings, use or "residential")
    live = _choose_live_load(draft, category, is_known=bool(draft.stated.use or occupancy.uses))
    if added := draft.besides.added_live + _partition_allowance(draft, use, settings):
        draft.report("live_load", live := live + added, draft.inputs["live_load_pa"].origin)
    rooms = () if draft.stated.use else occupancy.rooms
    concentrated = (
        max([category.concentrated, *(use_in(settings, room).concentrated for room in rooms)]) if live else 0.0
    )
    if draft.given.concentrated_load is not None:
        concentrated = draft.given.concentrated_load
        draft.report_given("concentrated_load")
    elif concentrated:
        draft.report("concentrated_load", concentrated, "catalogue")
    loads = Loads(dead.value, dead.lightest, live, _choose_snow(draft, occupancy, use), use, concentrated)
    loads = replace(loads, other_uses=tuple(room for room in rooms if room != use))
    _take_national_limits(draft, use, settings)
    return loads, _choose_topping(draft, buildup, dead)


def _partition_allowance(draft: Draft, use: str | None, settings: Settings) -> float:
    """For movable partitions: EN 1991-1-1 6.3.1.2, unless the annex has its own."""
    if not (weight := draft.given.partition_weight) or (
        use in ("roof", *OUTDOORS) and not draft.stated.partition_weight
    ):
        return 0.0
    draft.report_given("partition_weight")
    own = settings.annex and settings.annex.values.get("partitions")
    steps = own.value if own and isinstance(own.value, tuple) else PARTITION_ALLOWANCES
    if weight > steps[-1][0]:
        draft.omissions.append(obstacle("partitions-too-heavy", "line_load", weight=weight, most=steps[-1][0]))
    return next((load for heaviest, load in steps if weight <= heaviest), steps[-1][1])


def _take_national_limits(draft: Draft, use: str | None, settings: Settings) -> None:
    """The annex gives `national_annex` to the floors that `ec5-2004` is run on."""
    limits = settings.annex and settings.annex.text("vibration_limits")
    methods = (*deciding_methods(draft.given, settings, use), *settings.compared_methods)
    if limits and not draft.given.national_annex and "ec5-2004" in methods:
        draft.take("national_annex", limits, "project")


def _choose_live_load(draft: Draft, use: Use, is_known: bool) -> float:
    """A default live load is for floors whose use is left open; it never lowers what a known use demands."""
    given = draft.given.live_load
    if given is not None:
        if draft.stated.live_load is not None or not (is_known and (use.load > given or use.name == "roof")):
            draft.report_given("live_load")
            is_restated = draft.stated.use and draft.origin("use") not in ("model", draft.origin("live_load"))
            if is_restated and given < LIGHTEST_SHARE * use.load:
                draft.add(assumption("live-load-below-use", "live_load", load=given, use=use.name, usual=use.load))
            return given
        draft.add(note("unused", "live_load", name="live_load", use=use.name, case="default-outranked"))
    draft.report("live_load", use.load, "assumed" if draft.inputs["use"].origin == "assumed" else "catalogue")
    return use.load


def _choose_topping(draft: Draft, buildup: Buildup, dead: _DeadLoad) -> Topping:
    given = draft.given
    if (given.screed_thickness or 0.0) * LIGHTEST_SCREED * GRAVITY > dead.value:
        draft.add(assumption("dead-load-below-screed", "dead_load"))
    if (given.topping_mass or 0.0) * GRAVITY > dead.value * 1.03:  # 100 kg/m2 is often rounded to 1 kN/m2, and back
        draft.add(assumption("dead-load-below-topping", "dead_load"))
    loose = 0.0 if given.connection_stiffness else CONCRETE_DENSITY * (given.concrete_thickness or 0.0)
    return Topping(
        mass=loose + (dead.on_top / GRAVITY if given.topping_mass is None else given.topping_mass),
        has_screed=buildup.has_screed if given.screed_thickness is None else given.screed_thickness > 0,
        screed_ei=(given.screed_modulus or 0.0) * (given.screed_thickness or 0.0) ** 3 / 12,
    )


def _choose_dead_load(draft: Draft, buildup: Buildup) -> _DeadLoad:
    dead = draft.stated.dead_load if buildup.has_finishes else draft.given.dead_load
    if dead is not None:
        draft.report_given("dead_load")
        if dead < buildup.total * 0.99:
            draft.add(assumption("dead-load-below-model", "dead_load", stated=dead, modelled=buildup.total))
        elif draft.stated.dead_load is None and buildup.partitions > dead / 2:
            draft.add(assumption("partitions-in-default", "dead_load", default=dead, partitions=buildup.partitions))
        elif buildup.total:
            draft.add(note("dead-load-replaces-model", "dead_load", modelled=buildup.total))
        return _DeadLoad(dead, dead, max(dead - buildup.ceilings - buildup.partitions, 0.0))
    if not buildup.has_finishes:
        finishes = max(ASSUMED_DEAD_LOAD - buildup.ceilings, buildup.finishes)
        dead = finishes + buildup.ceilings + buildup.partitions
        draft.report("dead_load", dead, "assumed")
        draft.add(assumption("dead-load-assumed", "dead_load", load=dead))
        return _DeadLoad(dead, buildup.lightest, finishes)
    draft.report("dead_load", buildup.total, "assumed" if buildup.guessed else "model")
    if buildup.guessed:
        draft.add(assumption("densities-assumed", "dead_load", load=buildup.total, materials=buildup.guessed))
    if (draft.given.dead_load or 0.0) > buildup.total:
        draft.add(note("finishes-below-default", "dead_load"))
    return _DeadLoad(buildup.total, buildup.lightest, buildup.finishes)


def _choose_use(draft: Draft, occupancy: Occupancy, settings: Settings) -> str | None:
    if draft.stated.use:
        draft.report_given("use")
        return draft.stated.use
    candidates: list[tuple[str, Origin]] = [(use, occupancy.origin) for use in occupancy.uses]
    draft.add(*(assumption("use-unclear", "use", name=name, use=use) for name, use in occupancy.unclear))
    if not occupancy.complete:
        if draft.given.use:
            candidates.append((draft.given.use, "project"))
        elif occupancy.hint or draft.given.live_load is None:
            candidates.append((occupancy.hint or "residential", "assumed"))
    if not candidates:
        return None
    use, origin = max(candidates, key=lambda pair: (use_in(settings, pair[0]).load, pair[1] == "assumed"))
    if any(origin == "assumed" for _, origin in candidates):
        origin = "assumed"
        case = ("named" if use == occupancy.hint else "plain") + ("-roof" if use == "roof" else "")
        draft.add(assumption("use-assumed", "use", use=use, case=case))
    draft.report("use", use, "assumed" if any(use == heaviest for _, heaviest in occupancy.unclear) else origin)
    return use


def _choose_snow(draft: Draft, occupancy: Occupancy, use: str | None) -> float:
    outdoors = {use, *(() if draft.stated.use else (occupancy.hint, *occupancy.uses))}
    exposed = bool(outdoors & {"roof", "terrace"})
    may_be_exposed = exposed or "balcony" in outdoors or (occupancy.open_above and not draft.stated.use)
    snow = draft.given.snow_load if may_be_exposed else draft.stated.snow_load
    if snow is not None:
        draft.report_given("snow_load")
        return snow
    if exposed:
        draft.report("snow_load", ASSUMED_SNOW_LOAD, "assumed")
        draft.add(assumption("snow-assumed", "snow_load", load=ASSUMED_SNOW_LOAD))
        return ASSUMED_SNOW_LOAD
    if draft.given.snow_load:
        draft.add(note("unused", "snow_load", name="snow_load", case="default-indoors"))
    return 0.0
