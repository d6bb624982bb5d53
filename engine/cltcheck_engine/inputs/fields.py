"""The table of fields: everything that can be stated about a floor.

One entry is all that a new field needs. It can then be stated in a schedule, a project file or a model, it is reported
with its origin, the manual lists it, and a check reads it as `floor.given.<name>`.
"""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from ..data import table
from ..sections.layups import Layup
from .kinds import TEXT, YES_OR_NO, Choice, Notation, Number, Quantity, ValueKind, one_of

USES = tuple(table("codes")["ec5"]["uses"])
NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII")  # of the performance levels
_CONCRETES = ("C20/25", "C25/30", "C30/37", "C35/45", "C40/50", "C45/55", "C50/60")
_USES = ", ".join(USES)
_LEVELS = Choice({numeral.lower(): n for n, numeral in enumerate(NUMERALS, 1)} | {str(n): n for n in range(1, 9)})
# A result's name for an input ends in its unit.
_ENDINGS = {
    "m": "_m",
    "N": "_n",
    "N/m": "_n_per_m",
    "N/m2": "_pa",
    "N*m2/m": "_nm2_per_m",
    "kg/m2": "_kg_m2",
    "Hz": "_hz",
    "deg": "_deg",
    "min": "_min",
}


class Field(NamedTuple):
    kind: ValueKind
    example: str | int | bool
    meaning: str
    synonyms: str = ""  # other headers for it, in English, German, French and Swedish, between commas
    reported_as: str = ""  # its name among a result's inputs, if that is not its own with the ending of its unit
    is_chosen: bool = False  # the model or a default may outrank it, so the code that chooses also reports it
    is_limit: bool = False  # whoever states it expects the floor to be held to it
    needs: str = ""  # a field without which it means nothing


def _field(kind: ValueKind, example: str | int | bool, meaning: str, **more: Any) -> Any:
    return field(default=None, metadata={"field": Field(kind, example, meaning, **more)})


@dataclass(frozen=True, slots=True, kw_only=True)
class Stated:
    """The fields of a schedule row, a project rule or a `CLTCheck_Input` set, in SI units. None means not stated."""

    layup: Layup | None = _field(
        Notation("layup"),
        "40-20-40-20-40",
        "a catalogue name, or plies from the top in mm; plain lists alternate, L is along the span and T across",
        is_chosen=True,
        synonyms="clt layup, panel layup, clt type, panel type, plies, aufbau, schichtaufbau, lagenaufbau, "
        "plattentyp, querschnitt, composition, type de panneau, lay-up, clt panel, bsp typ, bsp aufbau, skivtyp",
    )
    span_axis: str | None = _field(
        one_of("major", "minor"), "major", "`minor` turns the layup, so that it spans its weak way", is_chosen=True
    )
    cassette: str | None = _field(
        TEXT,
        "1220x90 LVL11 + 3x63x360 LVL13",
        "a ribbed deck instead of a layup: its parts from the top, in mm",
        is_chosen=True,
        reported_as="layup",
    )
    restraint_spacing: float | None = _field(
        Quantity("m", 0.02, 50),
        "355 mm",
        "the spacing of the screws or blocking that hold a cassette's webs sideways",
        is_chosen=True,
    )
    ribs: str | None = _field(
        TEXT,
        "120x360 GL24h @ 600",
        "ribs glued under the panel, along the span: their breadth, depth, grade and spacing in mm",
        is_chosen=True,
        synonyms="rib, rippen, nervures",
    )
    ribs_glued: bool | None = _field(
        YES_OR_NO, True, "the beams under the panel are glued to it, and the two are a rib panel", is_chosen=True
    )
    concrete_thickness: float | None = _field(
        Quantity("m", 0.03, 0.3),
        "80 mm",
        "of structural concrete on the panel; its weight is added, so leave it out of `dead_load`",
        is_chosen=True,
        synonyms="aufbetondicke, betondicke, épaisseur du béton",
    )
    concrete_class: str | None = _field(
        Choice({spelling.lower(): name for name in _CONCRETES for spelling in (name, name.partition("/")[0])}),
        "C30/37",
        "`C20/25` to `C50/60`",
        is_chosen=True,
        synonyms="concrete grade, betongüte, betonklasse, classe de béton",
    )
    concrete_gap: float | None = _field(
        Quantity("m", 0, 0.2), "20 mm", "of a layer between the concrete and the panel", is_chosen=True
    )
    connection_stiffness: float | None = _field(
        Quantity("N/m3", 0, 1e12),
        "500 kN/mm/m2",
        "the slip modulus K_ser of all that connects the concrete on a square metre; 0 if it lies loose",
        is_chosen=True,
        synonyms="slip modulus, kser, verschiebungsmodul",
        reported_as="connection_stiffness_n_per_m3",
    )
    connection_strength: float | None = _field(
        Quantity("N/m2", 1e3, 1e7), "400 kN/m2", "its characteristic strength, near the supports", is_chosen=True
    )
    grade: str | None = _field(
        TEXT,
        "C24",
        "a timber grade that suits the design code, or one from `[grades]`",
        is_chosen=True,
        synonyms="strength class, timber grade, stress grade, festigkeitsklasse, holzgüte, classe de résistance, clt "
        "grade, panel grade, hållfasthetsklass",
    )
    service_class: int | None = _field(
        one_of(1, 2),
        1,
        "1 (heated rooms) or 2 (under cover, but unheated or outdoors)",
        synonyms="nutzungsklasse, nkl, classe de service, klimatklass",
    )
    use: str | None = _field(
        Notation("use"),
        "residential",
        f"one of {_USES}, or a load category of EN 1991-1-1",
        is_chosen=True,
        synonyms="occupancy, usage, nutzung, utilisation du local, affectation, room use, function, raumnutzung, "
        "destination, användning, verksamhet",
    )
    dead_load: float | None = _field(
        Quantity("N/m2", 0, 5e4),
        "1.5 kN/m2",
        "all permanent load but the panel: finishes, ceiling, partitions",
        is_chosen=True,
        synonyms="dead, dl, permanent, permanent load, ständige last, ständige lasten, staendige last, eigenlast, "
        "charge permanente, charges permanentes, permanent last",
    )
    live_load: float | None = _field(
        Quantity("N/m2", 0, 1e5),
        "2 kN/m2",
        "replaces the load of the use",
        is_chosen=True,
        synonyms="live, ll, imposed, imposed load, qk, nutzlast, verkehrslast, charge d'exploitation, charges "
        "d'exploitation, exploitation, surcharge, il, variable, nk, veränderliche last, nyttig last, roof live, rll",
    )
    partition_weight: float | None = _field(
        Quantity("N/m", 0, 2e4),
        "1 kN/m",
        "of a metre of movable partition; the allowance for it is added to the live load",
        is_chosen=True,
    )
    snow_load: float | None = _field(
        Quantity("N/m2", 0, 5e4),
        "1.2 kN/m2",
        "on the slab, shape factor and drift included",
        is_chosen=True,
        synonyms="snow, schnee, schneelast, neige, charge de neige, sl, snö, snölast",
    )
    line_load: float | None = _field(
        Quantity("N/m", 0, 1e6),
        "8 kN/m",
        "permanent; replaces the computed load under each wall on the slab; with no such wall, across the span",
        is_chosen=True,
        synonyms="linienlast, streckenlast, charge linéique, charge linéaire, wall load, wandlast, linjelast",
    )
    line_load_position: float | None = _field(
        Quantity("m", -15, 500),
        "2 m",
        "from the first support; the worst place if left out",
        is_chosen=True,
        needs="line_load",
    )
    point_load: float | None = _field(
        Quantity("N", 0, 2e6),
        "10 kN",
        "permanent; replaces the computed load under each column on the slab; with none, at one place",
        is_chosen=True,
        synonyms="einzellast, punktlast, charge ponctuelle",
    )
    point_load_position: float | None = _field(
        Quantity("m", -15, 500),
        "2 m",
        "from the first support; the worst place if left out",
        is_chosen=True,
        needs="point_load",
    )
    point_load_size: float | None = _field(
        Quantity("m", 0.02, 3), "150 mm", "the side of the square that the point load stands on", needs="point_load"
    )
    concentrated_load: float | None = _field(
        Quantity("N", 0, 2e5),
        "2 kN",
        "an imposed load that is tried instead of the live load; replaces that of the use",
        is_chosen=True,
        synonyms="concentrated, concentrated live load, imposed point load, live point load, koncentrerad last",
    )
    diaphragm_shear: float | None = _field(
        Quantity("N/m", 0, 5e6),
        "30 kN/m",
        "the design shear force in the panel's plane, from wind or an earthquake",
        synonyms="in-plane shear, scheibenschub",
    )
    board_width: float | None = _field(
        Quantity("m", 0.04, 0.3),
        "120 mm",
        "of the panel's narrowest boards; 80 mm if not stated",
        needs="diaphragm_shear",
    )
    rhythmic: bool | None = _field(
        YES_OR_NO, True, "people dance, jump or exercise together on it, so its frequency must reach the code's least"
    )
    fire: float | None = _field(
        Notation("fire", "min"),
        "60 min",
        "the rating; without it there is no fire check",
        synonyms="fire rating, fire resistance, frr, feuerwiderstand, brandschutz, résistance au feu, feu, fire "
        "class, fire period, "
        "fire resistance period, fire resistance level, fire resistance rating, frl, frp, fr, rei, brand, "
        "feuerwiderstandsklasse, feuerwiderstandsdauer, stabilité au feu, coupe-feu, cf, sf, brandklass, brandkrav",
    )
    gypsum: tuple[float, ...] | None = _field(
        Notation("boards", "m"),
        "15.9 mm + 15.9 mm",
        "fire-rated boards fixed to the underside, the exposed one first",
        needs="fire",
    )
    gypsum_failure: float | None = _field(
        Notation("fire", "min"),
        "45 min",
        "when type F boards fall, by their maker's tests, under `ec5` and `as1720`; without it they count as type A",
        needs="gypsum",
    )
    fall_off: bool | None = _field(
        YES_OR_NO, True, "charred plies fall off (EN 1995-1-2); `false` needs a heat-resistant glue", needs="fire"
    )
    span_direction: float | None = _field(
        Notation("direction", "deg"),
        90,
        'degrees from the world\'s x axis, or "x" or "y"',
        is_chosen=True,
        synonyms="spannrichtung, sens de portée, bärriktning",
    )
    supports: str | None = _field(
        one_of("bearing", "all", "perimeter"),
        "all",
        "which walls carry: those flagged `bearing`, `all`, or the `perimeter`; confirms connections and beams too",
        is_chosen=True,
    )
    continuous: bool | None = _field(
        YES_OR_NO,
        True,
        "the panels run on over inner supports; `false` puts a joint over each",
        synonyms="durchlaufend",
    )
    hold_down: bool | None = _field(YES_OR_NO, True, "fixings hold the slab down on every support")
    span: tuple[float, ...] | None = _field(
        Notation("spans", "m"),
        "4.5 m + 3.0 m",
        "between support centres, with equal ones also as `3 @ 4.2 m`; replaces the model's",
        is_chosen=True,
        reported_as="spans_m",
        synonyms="spans, span length, design span, spannweite, stützweite, stuetzweite, feldlänge, portée, portées, "
        "effective span, leff, feld, travée, spännvidd, spann, fack",
    )
    cantilever: tuple[float, float] | None = _field(
        Notation("cantilevers", "m"),
        "1.2 m",
        "after the last span; two lengths give both ends",
        is_chosen=True,
        reported_as="cantilevers_m",
        synonyms="cantilevers, overhang, kragarm, auskragung, porte-à-faux, console, cant, canti, kraglänge, "
        "kragarmlänge, konsol, utkragning",
    )
    width: float | None = _field(
        Quantity("m", 0.1, 1000),
        "7.2 m",
        "the width of the bay that vibrates as one floor",
        is_chosen=True,
        synonyms="bay width, floor width, breite, feldbreite, deckenbreite, largeur, bredd, bjälklagsbredd",
    )
    panel_width: float | None = _field(
        Quantity("m", 0.1, 1000),
        "2.4 m",
        "the distance between the joints of the panels, which act as hinges",
        is_chosen=True,
        synonyms="plattenbreite, elementbreite, largeur du panneau, largeur de panneau, largeur panneau, "
        "elementbredd, skivbredd",
    )
    supported_edges: int | None = _field(
        one_of(2, 3, 4),
        2,
        "2, 3 or 4, for vibration; hand methods gain only from four edges, on a slab without joints",
        synonyms="edges, gelagerte ränder, côtés appuyés, bords appuyés",
    )
    bearing_length: float | None = _field(
        Quantity("m", 0.005, 2),
        "100 mm",
        "contact length along the span",
        synonyms="bearing, auflagerlänge, auflagertiefe, longueur d'appui, upplagslängd",
    )
    notch_depth: float | None = _field(
        Quantity("m", 0, 0.4), "60 mm", "cut from the underside at a bearing", synonyms="notch, ausklinkung, entaille"
    )
    notch_length: float | None = _field(
        Quantity("m", 0.01, 1),
        "100 mm",
        "from the panel's end; 10 mm more than the bearing if not stated",
        needs="notch_depth",
    )
    notch_screws: bool | None = _field(
        YES_OR_NO,
        True,
        "screws take the tension across the grain at the notch; they are not checked",
        needs="notch_depth",
    )
    half_lap: float | None = _field(
        Quantity("m", 0, 0.3), "50 mm", "the width of the half-laps that join the panels' sides", synonyms="stufenfalz"
    )
    damping: float | None = _field(
        Notation("damping"),
        "2 %",
        "replaces each method's own",
        synonyms="damping ratio, dämpfung, daempfung, amortissement",
    )
    hamm_class: int | None = _field(
        Choice({"1": 1, "2": 2, "i": 1, "ii": 2}),
        1,
        "1 (between dwellings, offices) or 2 (within a dwelling), for `hamm`, `oenorm` and `thiel`",
        is_limit=True,
    )
    performance_level: int | None = _field(_LEVELS, "IV", "I to VIII, for `abeysekera` and `ec5-2025`", is_limit=True)
    pace: float | None = _field(
        Quantity("Hz", 1, 3, may_omit_unit=True),
        "2 Hz",
        "the fastest walking pace",
        synonyms="walking frequency, schrittfrequenz, fréquence de pas",
    )
    end_fixity: str | None = _field(
        one_of("pinned", "fixed-pinned", "fixed"),
        "pinned",
        "`pinned`, `fixed-pinned` or `fixed`; counts only in the vibration of a single span",
    )
    stiffening_partitions: bool | None = _field(
        YES_OR_NO, False, "partitions stiffen the floor, so `csa-o86` allows 20% more on a slab with several spans"
    )
    national_annex: str | None = _field(one_of("uk", "se"), "uk", "`uk` or `se`, for `ec5-2004`", is_limit=True)
    unit_deflection_limit: float | None = _field(
        Quantity("m", 5e-4, 4e-3), "1 mm", "the limit `a` of `ec5-2004`, under 1 kN", is_limit=True
    )
    wall_stiffness: float | None = _field(
        Quantity("N/m2", 1e5, 1e12),
        "50 MN/m2",
        "of a metre of support that gives way, as on resilient strips; the method `plate` then decides too",
        reported_as="wall_stiffness_n_per_m2",
    )
    walker_weight: float | None = _field(Quantity("N", 300, 2000), "746 N", "for the footfall methods")
    walking_path: float | None = _field(
        Quantity("m", 1, 500),
        "9 m",
        "the longest walk across the floor; a short one limits how far resonance builds up",
    )
    excitation: str | None = _field(
        one_of("self", "full"), "self", "`self`: the walker is at the point that responds; `full`: anywhere"
    )
    weighting: str | None = _field(one_of("wb", "wg"), "Wb", "`Wb` or `Wg`, for `sci-p354`")
    response_limit: float | None = _field(
        Number(0.1, 200),
        8,
        "a response factor that replaces the limit of the use; `ccip016` then decides too, unless another "
        "footfall method does",
        synonyms="response factor, response factor limit",
        is_limit=True,
    )
    sensitivity: str | None = _field(
        one_of("none", "iso", "vc-a", "vc-b", "vc-c", "vc-d", "vc-e"),
        "VC-A",
        "for sensitive equipment: `ISO` (the base curve), `VC-A` to `VC-E`, or `none`; `ccip016` then decides too, "
        "unless `dg11-velocity` does",
        is_limit=True,
    )
    crossings: float | None = _field(Number(1, 1e6), 480, "walks a day; `sci-p354` may then pass by the vibration dose")
    topping_mass: float | None = _field(
        Quantity("kg/m2", 0, 5000), "120 kg/m2", "the part of the dead load that lies on the panel"
    )
    screed_thickness: float | None = _field(
        Quantity("m", 0, 0.3), "50 mm", "of a floating screed; its weight belongs in `dead_load`"
    )
    screed_modulus: float | None = _field(
        Quantity("N/m2", 1e8, 6e10),
        "25 GPa",
        "with the thickness, adds the screed's own stiffness",
        needs="screed_thickness",
    )
    ei_major: float | None = _field(
        Quantity("N*m2/m", 1e4, 1e10), "3.3e6 N*m2/m", "a maker's bending stiffness along the span", is_chosen=True
    )
    ei_minor: float | None = _field(
        Quantity("N*m2/m", 1e2, 1e10), "4.1e5 N*m2/m", "the same across the span", is_chosen=True
    )
    ga_major: float | None = _field(
        Quantity("N/m", 1e5, 1e10),
        "1.5e7 N/m",
        "a maker's shear stiffness along the span, with no form factor",
        is_chosen=True,
    )
    ga_minor: float | None = _field(Quantity("N/m", 1e5, 1e10), "8e6 N/m", "the same across the span", is_chosen=True)
    torsion: float | None = _field(
        Quantity("N*m2/m", 1e2, 1e10), "1.5e5 N*m2/m", "a maker's twisting stiffness", is_chosen=True
    )
    self_mass: float | None = _field(
        Quantity("kg/m2", 5, 2000), "80 kg/m2", "a maker's mass of the panel", is_chosen=True
    )

    def items(self) -> dict[str, Any]:
        return {name: value for name in FIELDS if (value := getattr(self, name)) is not None}

    @property
    def vibration_curve(self) -> str | None:
        """`sensitivity` may be stated as none, to lift a default."""
        return None if self.sensitivity == "none" else self.sensitivity


FIELDS: dict[str, Field] = {one.name: one.metadata["field"] for one in fields(Stated)}
INPUT_NAMES = {
    name: one.reported_as or name + _ENDINGS.get(getattr(one.kind, "unit", ""), "") for name, one in FIELDS.items()
}


NOTHING_STATED = Stated()
