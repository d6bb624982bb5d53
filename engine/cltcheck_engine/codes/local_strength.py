"""The strength of a CLT panel where it is notched, lapped, or under a point load. No code has rules for these."""

from math import radians, sqrt, tan

from ..analysis.envelopes import Combination
from ..analysis.spreading import WIDEST_SPREAD
from ..constants import MM
from ..formulas import formula
from ..model.plate import Actions
from ..sections.clt import BendingAxis, CltSection
from ..sections.layers import Resistance, depth_of
from .clt_strength import Demands, StrengthRules, check_spans
from .design import Design

NOTCHES = "EN 1995-1-1 6.5.2, with the rolling shear strength"
NOTCH_CONSTANT = 4.5  # that of LVL, the lowest
USUAL_FOOT = 100 * MM  # of a point load
SPREAD = tan(radians(35))
ALONG_SHARE = 1.4  # the shear along the span, over the mean around a point load


@formula("k_v")
def notch_factor(k_n: float, h: float, alpha: float, x: float) -> float:
    """EN 1995-1-1 eq. 6.62, for a square notch. The depth is in mm under the first root."""
    return min(k_n / (sqrt(1000 * h) * (sqrt(alpha * (1 - alpha)) + 0.8 * x / h * sqrt(1 / alpha - alpha**2))), 1)


@formula("V", "N/m")
def joint_shear(gamma: float, F: float, l_j: float) -> float:
    """A force beside a joint passes half of itself to the next panel."""
    return gamma * F / (2 * l_j)


@formula("F_d", "N")
def design_force(gamma_G: float, F_G: float, gamma_Q: float, F_Q: float, gamma_S: float, F_S: float) -> float:
    return gamma_G * F_G + gamma_Q * F_Q + gamma_S * F_S


@formula("R", "N/m")
def foot_load(F_d: float, a: float) -> float:
    return F_d / a


@formula("V", "N/m")
def punching_shear(k_p: float, F_d: float, a: float, h: float, k_s: float) -> float:
    """On the square to which the load has spread at the middle of the panel."""
    return k_p * F_d / (4 * (a + k_s * h))


def check_panel(design: Design, section: CltSection, combinations: list[Combination], rules: StrengthRules) -> None:
    """Its spans, and then its details."""
    demands = check_spans(design, section, combinations, rules)
    if design.floor.given.notch_depth:
        _check_notch(design, section, demands, rules)
    check_joints_and_feet(design, section, combinations, rules)


def check_joints_and_feet(
    design: Design, section: CltSection, combinations: list[Combination], rules: StrengthRules
) -> None:
    if design.floor.given.half_lap:
        _check_half_lap(design, section, combinations, rules)
    given, loads = design.floor.given, design.floor.point_loads
    if unsized := [
        *([Actions(given.point_load)] if given.point_load else []),
        *(one.load for one in loads if not one.side),
    ]:
        _check_foot(design, section, combinations, rules, unsized, given.point_load_size)
    for post in (one for one in loads if one.side):
        _check_foot(design, section, combinations, rules, [post.load], post.side, is_post=True)


def refuse_details(design: Design, *fields: str) -> None:
    for name in fields or ("notch_depth", "half_lap", "diaphragm_shear"):
        if getattr(design.floor.given, name):
            design.sheet.not_applicable("detail", NOTCHES, f"{name} is not checked on a {design.section.kind}")


def _tongue(design: Design, axis: BendingAxis, cut: float, lever: float, is_screwed: bool) -> BendingAxis | None:
    """What is left above a cut from below. A cross layer on the cut carries nothing."""
    depth, bottom, left = depth_of(axis.layers), 0.0, 0.0
    for layer in axis.layers:
        if layer.along and bottom < depth - cut - MM:
            left = min(bottom + layer.t, depth - cut)
        bottom += layer.t
    if not left:
        return None
    factor = 1.0 if is_screwed else design.sheet(notch_factor, NOTCH_CONSTANT, depth, left / depth, lever)
    area = min(factor * 2 * left / 3, axis.rolling_shear.size)
    design.sheet.write("A_ef = 2/3 k_v of the {1:.5g} m that are left = {0:.5g} m2/m", area, left)
    return axis._replace(rolling_shear=Resistance(axis.rolling_shear.strength, area), core_depth=factor * left)


def _check_notch(design: Design, section: CltSection, demands: Demands, rules: StrengthRules) -> None:
    """Under the largest shear force of the floor."""
    given, (resistance, _, timed) = design.floor.given, rules.rolling_shear
    ends = [strip.supports[i].bearing or 0.0 for strip in design.floor.strips for i in (0, -1)]
    bearing = given.bearing_length or max(ends, default=USUAL_FOOT)
    lever = max((given.notch_length or bearing + 10 * MM) - bearing / 2, 0.0)
    if tongue := _tongue(design, section.along, given.notch_depth or 0.0, lever, bool(given.notch_screws)):
        demands.check("notch", "shear", lambda case: resistance(design, case, tongue), NOTCHES, timed)
    else:
        design.sheet.not_applicable("notch", NOTCHES, "the notch leaves no ply along the span")


def _check_half_lap(design: Design, section: CltSection, combinations: list[Combination], rules: StrengthRules) -> None:
    """Each tongue is a notch across the span, under a point load beside the joint."""
    floor, sheet, (resistance, _, timed) = design.floor, design.sheet, rules.rolling_shear
    forces = [(c, c.live, floor.loads.concentrated) for c in combinations]
    forces += [(c, c.permanent, floor.given.point_load or 0.0) for c in combinations]
    forces += [
        (c, 1.0, design_force.function(c.permanent, g, c.live, q, c.snow, s))
        for c in combinations
        for (g, q, s), _ in floor.point_loads
    ]
    case, factor, force = max(forces, key=lambda one: one[1] * one[2] / (one[0].duration if timed else 1.0))
    if tongue := _tongue(design, section.across, section.depth / 2, (floor.given.half_lap or 0.0) / 2, False):
        # Where the use has no concentrated load, its area load may lie on one panel alone.
        force = force or floor.loads.live * WIDEST_SPREAD**2
        case, factor = (case, factor) if factor * force else (combinations[-1], combinations[-1].live)
        shear = sheet(joint_shear, factor, force, WIDEST_SPREAD)
        sheet.at_most("half-lap", shear, resistance(design, case, tongue), "N/m", NOTCHES, case.name)
    else:
        sheet.not_applicable("half-lap", NOTCHES, "a tongue has no ply across the span")


def _check_foot(
    design: Design,
    section: CltSection,
    combinations: list[Combination],
    rules: StrengthRules,
    loads: list[Actions],
    size: float | None,
    is_post: bool = False,
) -> None:
    """A floor does not fail on a size that nobody stated. The pressure under a post is checked as crushing."""
    sheet, bearing, rolling, side = design.sheet, rules.bearing, rules.rolling_shear, size or USUAL_FOOT
    foot = f"on a square of {side / MM:g} mm"

    def worst(timed: bool) -> tuple[Combination, float]:
        options = [(c, (c.permanent, g, c.live, q, c.snow, s)) for c in combinations for g, q, s in loads]
        case, terms = max(options, key=lambda one: design_force.function(*one[1]) / (one[0].duration if timed else 1.0))
        return case, sheet(design_force, *terms)

    def record(name: str, value: float, limit: float, reference: str, case: Combination) -> None:
        if value > limit and not size:
            sheet.not_applicable(name, reference, f"the point load is too heavy {foot}; state point_load_size")
        else:
            sheet.at_most(name, value, limit, "N/m", reference, f"{case.name}; the point load {foot}")

    if not is_post:
        case, force = worst(bearing.timed)
        load, length = sheet(foot_load, force, side), side + 2 * bearing.extension
        limit = bearing.resistance(design, case, section.panel.grade.bearing, length, bearing.locations[1])
        record("point-bearing", load, limit, bearing.reference, case)
    for axis, share in ((section.along, ALONG_SHARE), (section.across, 1.0)):
        case, force = worst(rolling.timed)
        shear = sheet(punching_shear, share, force, side, section.depth, SPREAD)
        record("point-rolling-shear", shear, rolling.resistance(design, case, axis), rolling.reference, case)
