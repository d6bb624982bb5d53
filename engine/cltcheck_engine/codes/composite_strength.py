"""The strength and creep of a composite floor: EN 1995-1-1 annex B, at the start and at the end of its life."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import starmap
from math import pi
from typing import NamedTuple

from ..analysis.envelopes import Combination
from ..analysis.spreading import WIDEST_SPREAD
from ..formulas import Formula, formula
from ..sections.charring import residual
from ..sections.composite import NO_CREEP, ULTIMATE_SLIP, CompositeSection, Creep, Ply, Ribs, Stack
from ..sections.layers import Layers
from .cassette_strength import TimberFactors, resistance
from .clt_strength import Demands, StrengthRules, check_crushing, combined_load
from .design import Design
from .fire_design import EN_SOURCE, depth_lost, in_fire, refuse_in_fire
from .local_strength import check_joints_and_feet, refuse_details

SOURCE = "EN 1995-1-1 annex B"
LONG_TERM_STRENGTH = 0.85  # of concrete: the least that a country takes for alpha_cc


@formula("M_Rd", "N*m/m")
def timber_resistance(k: float, EI_ef: float, E: float, a: float, f_axial: float, h: float, f_mk: float) -> float:
    """Eqs B.7 and B.8, with the axial and the bending ratio adding up to one. The lever arm a holds its gamma."""
    return k * EI_ef / (E * (a / f_axial + h / (2 * f_mk)))


@formula("M_Rd", "N*m/m")
def concrete_resistance(k: float, f_ck: float, EI_ef: float, E: float, a: float, h: float) -> float:
    """The same, at the top of the concrete."""
    return k * f_ck * EI_ef / (E * (a + h / 2))


@formula("V_Rd", "N/m")
def flow_resistance(k: float, f_k: float, k_b: float, EI_ef: float, ES_ef: float) -> float:
    """Eqs B.9 and B.10, on the share k_b of the width."""
    return k * f_k * k_b * EI_ef / ES_ef


@formula("p_s", "N/m2")
def shrinkage_load(epsilon: float, EA_ef: float, z: float, L: float) -> float:
    """The even load that deflects it as the concrete's shrinkage does: CEN/TS 19103 annex B."""
    return pi**2 * epsilon * EA_ef * z / L**2


@formula("k_sh")
def shrinkage_factor(p_s: float, G: float) -> float:
    return 1 + p_s / G


@formula("M_y", "N*m/m")
def moment_between_ribs(q: float, F: float, s: float, b_ef: float) -> float:
    return q * s**2 / 8 + F * s / (4 * b_ef)


@formula("V_y", "N/m")
def shear_between_ribs(q: float, F: float, s: float, b_ef: float) -> float:
    return q * s / 2 + F / b_ef


class _Factors(NamedTuple):
    """From characteristic to design strengths."""

    timber: Callable[[Ply, Combination], float]
    concrete: float
    connection: Callable[[Combination], float]
    cracks: float  # of a rib


def cracked(section: CompositeSection, layers: Layers, creep: Creep, slip: float) -> Stack:
    """Without the concrete that is in tension."""
    low, high = 0.0, 1.0
    stack = section.composite.stack(layers, section.span, creep, slip)
    if stack.plies[0].kind != "concrete" or stack.plies[0].arm + stack.plies[0].layer.t / 2 <= 0:
        return stack
    for _ in range(14):
        stack = section.composite.stack(layers, section.span, creep, slip, share := (low + high) / 2)
        low, high = (share, high) if stack.plies[0].arm + stack.plies[0].layer.t / 2 <= 0 else (low, share)
    return stack


def long_term(design: Design, section: CompositeSection, creep: Creep) -> tuple[float, float]:
    """The k_def of the whole, and what shrinkage adds, as a share of the first deflection under the permanent load."""
    if not section.composite.concrete:
        return creep.timber, 0.0
    stack = section.composite.stack(section.bare.along.layers, section.span, creep)
    softening = section.ei_major / stack.ei
    design.sheet.write(
        "k_def = EI {1:.5g} at first over {2:.5g} N*m2/m at the end, less 1 = {0:.5g}",
        softening - 1,
        section.ei_major,
        stack.ei,
    )
    return softening - 1, softening * _shrinkage(design, section, stack, creep) / design.analysis.heaviest


def _shrinkage(design: Design, section: CompositeSection, stack: Stack, creep: Creep) -> float:
    concrete, *timber = stack.plies
    stiffness = sum(one.layer.e * one.layer.t for one in timber)
    lever = sum(one.layer.e * one.layer.t * one.z for one in timber) / stiffness - concrete.z
    return design.sheet(shrinkage_load, creep.shrinkage, stack.first_moment(0) / lever, lever, section.span)


def check_composite(
    design: Design,
    section: CompositeSection,
    combinations: list[Combination],
    rules: StrengthRules,
    others: TimberFactors,
    creep: Creep,
) -> None:
    f, ribs, layers = design.factors, section.composite.ribs, section.bare.along.layers
    factors = _Factors(
        lambda ply, case: (
            others.strength(case, ribs.grade) if ribs and ply.kind == "rib" else case.duration / f["gamma_m"]
        ),
        LONG_TERM_STRENGTH / f["gamma_c"],
        lambda case: case.duration / f["gamma_m_connection"],
        others.cracks(ribs.grade) if ribs else 1.0,
    )
    demands = Demands(design, combinations)
    _check_stack(design, section, cracked(section, layers, NO_CREEP, ULTIMATE_SLIP), demands, factors, "", "at first")
    if ribs:
        _check_on_ribs(design, section, ribs, demands, combinations, rules, others)
    else:
        # Shrinkage adds to the bending of the timber.
        aged = cracked(section, layers, creep, ULTIMATE_SLIP)
        more = design.sheet(shrinkage_factor, _shrinkage(design, section, aged, creep), design.analysis.heaviest)
        late = Demands(design, [case._replace(permanent=more * case.permanent) for case in combinations])
        _check_stack(design, section, aged, late, factors, "", "at the end, with creep and shrinkage")
        demands.check_bearing(rules.bearing, section.bare.panel.grade.bearing)
    check_crushing(design, combinations, rules.bearing, section.bare.panel.grade.bearing)
    check_joints_and_feet(design, section.bare, combinations, rules)
    refuse_details(design, "notch_depth")


def _check_stack(
    design: Design, section: CompositeSection, stack: Stack, demands: Demands, factors: _Factors, prefix: str, when: str
) -> None:
    for name, effect, timed, limit in _resistances(design, section, stack, factors):
        demands.check(prefix + name, effect, limit, EN_SOURCE if prefix else SOURCE, timed, when)


def _resistances(
    design: Design, section: CompositeSection, stack: Stack, factors: _Factors
) -> Iterator[tuple[str, str, bool, Callable[[Combination], float]]]:
    sheet, ei, panel = design.sheet, stack.ei, section.bare.panel
    concrete, ribs = section.composite.concrete, section.composite.ribs

    def by(step: Formula, factor: Callable[[Combination], float], *terms: float) -> Callable[[Combination], float]:
        return lambda case: sheet(step, factor(case), *terms)

    for i, ply in enumerate(stack.plies):
        timber, arm, depth, is_rib = ply.layer.timber, abs(ply.arm), ply.layer.t, ply.kind == "rib"
        if concrete and ply.kind == "concrete":
            yield (
                "concrete",
                "moment",
                False,
                by(concrete_resistance, lambda _: factors.concrete, concrete.strength, ei, ply.modulus, arm, depth),
            )
            if strength := concrete.connection_strength:
                yield (
                    "connection",
                    "shear",
                    True,
                    by(flow_resistance, factors.connection, strength, 1.0, ei, stack.first_moment(0)),
                )
            continue
        grade = ribs.grade if ribs and is_rib else panel.grade
        factor = partial(factors.timber, ply)
        # A grade that gives no axial strengths has at least these, in every class of EN 338.
        axial = (grade.tension or 0.5 * timber.bending) if ply.arm > 0 else (grade.compression or 0.55 * timber.bending)
        part = "rib-" if is_rib else ""
        yield (
            f"{part}bending",
            "moment",
            True,
            by(timber_resistance, factor, ei, ply.modulus, arm, axial, depth, timber.bending),
        )
        share = ply.share * (factors.cracks if is_rib else 1.0)
        yield (
            f"{part}shear",
            "shear",
            True,
            by(flow_resistance, factor, timber.shear, share, ei, stack.peak_first_moment(i)),
        )
        if i and (stack.plies[i - 1].kind == "panel" or not section.bare.along.layers[0].along):
            on_cross_layer = not (is_rib and section.bare.along.layers[-1].along)
            own = panel.grade.minor.rolling_shear if on_cross_layer else panel.grade.major.shear
            terms = (own, stack.joint_shares[i - 1], ei, stack.first_moment(i - 1))
            yield "glue-line" if is_rib else "rolling-shear", "shear", True, by(flow_resistance, factor, *terms)


def _check_on_ribs(
    design: Design,
    section: CompositeSection,
    ribs: Ribs,
    demands: Demands,
    combinations: list[Combination],
    rules: StrengthRules,
    others: TimberFactors,
) -> None:
    """The ribs bear on the supports, and the panel spans from rib to rib."""
    sheet, analysis, floor = design.sheet, design.analysis, design.floor

    def on_ribs(_: Design, case: Combination, strength: float, length: float, __: float) -> float:
        return sheet(resistance, others.strength(case, ribs.grade), strength, ribs.breadth * length, ribs.spacing)

    demands.check_bearing(rules.bearing._replace(resistance=on_ribs), ribs.grade.bearing)

    def heaviest(c: Combination, kind: str) -> float:
        loads = (load for load in (analysis.strip.loads if analysis.strip else ()) if load.kind == kind)
        terms = ((c.permanent, one.value, c.live, one.live, c.snow, one.snow) for one in loads)
        return max(starmap(combined_load.function, terms), default=0.0)

    def loads_of(c: Combination) -> tuple[Combination, float, float]:
        """A line load across the span runs from rib to rib, and one along it may stand between two."""
        forces = heaviest(c, "point") + heaviest(c, "along") * min(ribs.spacing, WIDEST_SPREAD)
        pressure = analysis.area_load(c) + heaviest(c, "across") / min(ribs.spacing, WIDEST_SPREAD)
        return c, pressure, forces

    cases = list(map(loads_of, combinations))
    cases += [(c, q - c.live * floor.loads.live, force + c.live * floor.loads.concentrated) for c, q, force in cases]
    for name, demand, criterion in (
        ("bending-minor", moment_between_ribs, rules.bending),
        ("rolling-shear-minor", shear_between_ribs, rules.rolling_shear),
    ):
        sizes = (ribs.spacing, min(ribs.spacing, WIDEST_SPREAD))
        severities = [demand(q, force, *sizes) / case.duration for case, q, force in cases]
        case, q, force = cases[severities.index(max(severities))]
        value, limit = sheet(demand, q, force, *sizes), criterion.resistance(design, case, section.bare.across)
        sheet.at_most(name, value, limit, demand.unit, criterion.reference, f"{case.name}; between the ribs")


def check_composite_in_fire(design: Design, section: CompositeSection) -> None:
    """The panel chars as it does alone. The connection stays cold while the top ply is whole."""
    if not (exposure := design.floor.fire) or section.composite.ribs:
        refuse_in_fire(design)
        return
    layers, kfi = section.bare.along.layers, design.factors["kfi"]
    lost = depth_lost(design, exposure, section.bare)
    room = section.bare.depth - layers[0].t - (0.0 if layers[0].along else layers[1].t)
    design.sheet.at_most("fire-depth", lost, room, "m", EN_SOURCE, "the top ply must stay whole")
    if lost <= room:
        stack = cracked(section, residual(layers, lost), NO_CREEP, ULTIMATE_SLIP)
        factors = _Factors(lambda *_: kfi, 1.0, lambda _: 1.0, 1.0)
        _check_stack(design, section, stack, Demands(design, [in_fire(design)]), factors, "fire-", "with what is left")
