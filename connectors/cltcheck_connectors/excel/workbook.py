"""The workbook of a run: one row a floor, every check, the methods side by side, the skipped slabs, the basis."""

from collections import Counter
from collections.abc import Iterator, Sequence

from cltcheck_engine.results import BEST_TO_WORST, Basis, Results

from ..words.annex import annex_rows
from ..words.balance import balance_rows
from ..words.display import STATUS_LABELS, Display
from ..words.zones import address_of
from .floor_sheet import WHICH_FLOOR, Shown, add_floors
from .package import Package
from .schedule.records import Schedule
from .seal import Seal, seal_of, sealed
from .tables import Marked, SheetColumn, Tables

SHORTEST_LINE = 0.6  # m; a shorter contact is a point


def for_review(results: Results, display: Display, shown: Sequence[Shown], earlier: Schedule | None) -> bytes:
    """The workbook of a model's run. It is made from `earlier`, the one that was handed back, if there is one."""
    tables = Tables(Package(earlier.path, earlier.data) if earlier else None)
    if earlier:
        from .floor_update import update_floors  # it loads openpyxl

        update_floors(tables, earlier, shown, results, display)
    else:
        add_floors(tables, results, display, shown)
    _add_details(tables, results, display, editable=True)
    if earlier and seal_of(earlier.data) != Seal.RESULTS:
        return sealed(tables.to_bytes(), Seal.COPY)
    return tables.to_bytes()


def add_results(tables: Tables, results: Results, display: Display) -> None:
    add_floors(tables, results, display)
    _add_details(tables, results, display, editable=False)


def _add_details(tables: Tables, results: Results, display: Display, editable: bool) -> None:
    _changes(tables, results)
    _findings(tables, results, display)
    _zones(tables, results, display)
    _checks(tables, results, display)
    _methods(tables, results, display)
    _modes(tables, results, display)
    _sections(tables, results, display)
    _reactions(tables, results, display)
    tables.add(
        "Skipped",
        [
            *WHICH_FLOOR,
            SheetColumn("Type", 34),
            SheetColumn("Storey", 14),
            SheetColumn("Possible CLT", 10),
            SheetColumn("Reason", 70),
        ],
        (
            (s.id, s.name, s.type, s.storey, Marked("yes", "not_checked") if s.possible_clt else "no", s.reason)
            for s in sorted(results.skipped, key=lambda slab: not slab.possible_clt)
        ),
    )
    tables.add("Basis", [SheetColumn("Item", 28), SheetColumn("Value", 110)], _basis(results, display, editable))


def _findings(tables: Tables, results: Results, display: Display) -> None:
    """In full, as the sheet of floors has only one line for them."""
    marks = {"obstacle": "not_checked", "assumption": "assumed"}
    rows = (
        (floor.id, floor.name, Marked(one.kind, marks.get(one.kind)), one.field, display.sentence(one))
        for floor in results.floors
        for one in floor.findings
    )
    columns = [*WHICH_FLOOR, SheetColumn("Kind", 12), SheetColumn("Field", 18), SheetColumn("Finding", 110)]
    tables.add("Floor findings", columns, rows, frozen=2)


def _changes(tables: Tables, results: Results) -> None:
    if results.changes is None and not tables.has("Changes"):
        return
    columns = [SheetColumn("Change", 10), *WHICH_FLOOR, SheetColumn("Storey", 14), SheetColumn("Status before", 14)]
    columns += [
        SheetColumn("Status now", 14),
        SheetColumn("Utilisation before", 11, "0.00"),
        SheetColumn("Utilisation now", 11, "0.00"),
    ]
    rows = (
        (
            *(c.kind, c.id, c.name, c.storey, Marked(c.status_before, c.status_before), Marked(c.status, c.status)),
            *(c.utilisation_before, c.utilisation, c.id_before),
        )
        for c in results.changes or ()
    )
    tables.add("Changes", [*columns, SheetColumn("Earlier ID, if matched by position", 25)], rows, frozen=3)


def _zones(tables: Tables, results: Results, display: Display) -> None:
    length = display.unit("span")
    columns = [
        *(*WHICH_FLOOR, SheetColumn("Storey", 14), SheetColumn("Zone", 7), SheetColumn("Status", 14)),
        *(SheetColumn("Utilisation", 11, "0.00"), SheetColumn("Governing", 26), *_place_columns(display)),
        *(SheetColumn(f"Spans [{length.name}]", 18), SheetColumn("Direction [deg]", 10, "0"), SheetColumn("Use", 12)),
        *(SheetColumn("Analysis", 9), SheetColumn("Suggested layup", 16), SheetColumn("ID of the zone", 38)),
    ]
    rows = [
        (
            *(floor.id, floor.name, floor.storey, zone.name, Marked(zone.status, zone.status), zone.utilisation),
            zone.governing,
            *([value / length.size for value in zone.governs_at_m[:2]] if zone.governs_at_m else (None, None)),
            *(display.lengths(zone.spans_m), zone.span_direction_deg, zone.use),
            *(zone.analysis, zone.suggested_layup, address_of(floor, zone)),
        )
        for floor in results.floors
        for zone in floor.zones
        if floor.governing_zone
    ]
    if rows or tables.has("Zones"):
        tables.add("Zones", columns, rows, frozen=4)


def _place_columns(display: Display) -> list[SheetColumn]:
    return [SheetColumn(f"Governs at {axis} [{display.unit('span').name}]", 11, "0.00") for axis in "xy"]


def _checks(tables: Tables, results: Results, display: Display) -> None:
    length = display.unit("span")

    def rows() -> Iterator[list[object]]:
        for floor in results.floors:
            for check in floor.checks:
                unit = display.unit_of_check(check.id, check.unit)
                amounts = [None if amount is None else amount / unit.size for amount in (check.value, check.limit)]
                yield [
                    *(floor.id, floor.name, check.id, Marked(check.status, check.status), check.utilisation),
                    *(*amounts, unit.name, "yes" if check.decides else "no", display.note(check)),
                    *(check.reference, "\n".join(check.working), check.zone),
                    *(coordinate / length.size for coordinate in (check.at_m or ())[:2]),
                ]

    columns = [
        *WHICH_FLOOR,
        SheetColumn("Check", 30),
        SheetColumn("Status", 13),
        SheetColumn("Utilisation", 11, "0.00"),
        SheetColumn("Value", 11, "0.000"),
        SheetColumn("Limit", 11, "0.000"),
        SheetColumn("Unit", 10),
        SheetColumn("Decides", 9),
        SheetColumn("Case", 50),
        SheetColumn("Reference", 44),
        SheetColumn("Working (SI)", 120),
        SheetColumn("Zone", 7),
        *_place_columns(display),
    ]
    tables.add("Checks", columns, rows(), frozen=3)


def _methods(tables: Tables, results: Results, display: Display) -> None:
    shown = [
        (name, label, display.unit(kind), number_format)
        for name, label, kind, number_format in (
            ("frequency_hz", "Frequency", "Hz", "0.0"),
            ("mass_kg_m2", "Mass", "kg/m2", "0.0"),
            ("ei_nm2_per_m", "EI", "N*m2/m", "#,##0"),
            ("effective_width_m", "Effective width", "span", "0.00"),
            ("modal_mass_kg", "Modal mass", "kg", "#,##0"),
            ("damping", "Damping", "%", "0.0"),
        )
    ]
    columns = [
        *WHICH_FLOOR,
        *(
            SheetColumn("Method", 14),
            SheetColumn("Status", 14),
            SheetColumn("Utilisation", 11, "0.00"),
            SheetColumn("Reached", 16),
        ),
        SheetColumn("Decides", 9),
        *(SheetColumn(f"{label} [{unit.name}]", 12, number_format) for _, label, unit, number_format in shown),
    ]
    rows = (
        (
            *(floor.id, floor.name, m.method, Marked(m.status, m.status), m.utilisation, m.rating),
            "yes" if m.decides else "no",
            *(m.quantities[name] / unit.size if name in m.quantities else None for name, _, unit, _ in shown),
        )
        for floor in results.floors
        for m in floor.methods
    )
    tables.add("Vibration", columns, rows, frozen=3)


def _modes(tables: Tables, results: Results, display: Display) -> None:
    unit = display.unit("kg")
    columns = [
        SheetColumn("Mode", 8),
        SheetColumn("Frequency [Hz]", 12, "0.00"),
        SheetColumn(f"Modal mass [{unit.name}]", 14, "#,##0"),
        SheetColumn("Use", 26),
    ]
    rows = [
        (floor.id, floor.name, number, mode.frequency_hz, mode.modal_mass_kg / unit.size, use)
        for floor in results.floors
        for use, modes in (("in the footfall methods", floor.modes), ("our plate, for comparison", floor.plate_modes))
        for number, mode in enumerate(modes, 1)
    ]
    if rows or tables.has("Floor modes"):
        tables.add("Floor modes", [*WHICH_FLOOR, *columns], rows, frozen=2)


def _sections(tables: Tables, results: Results, display: Display) -> None:
    unit = display.unit("N*m2/m")
    stiffnesses = [SheetColumn(f"EI {axis} [{unit.name}]", 16, "#,##0.0") for axis in ("major", "minor")]
    tables.add(
        "Stiffness",
        [*WHICH_FLOOR, SheetColumn("Method", 16), *stiffnesses, SheetColumn("In range", 9), SheetColumn("Why not", 56)],
        (
            (
                *(floor.id, floor.name, s.method, s.ei_major_nm2_per_m / unit.size, s.ei_minor_nm2_per_m / unit.size),
                *("yes" if s.valid else "no", s.reason),
            )
            for floor in results.floors
            for s in floor.sections
        ),
    )


def _reactions(tables: Tables, results: Results, display: Display) -> None:
    """From the top of the building down."""
    if not (results.load_path or tables.has("Reactions")):
        return
    force, line, length = (display.unit(kind) for kind in ("N", "N/m", "span"))
    cases = "Permanent", "Imposed", "Snow"
    columns = [
        *(*WHICH_FLOOR, SheetColumn("Role", 9), SheetColumn("Storey", 14), SheetColumn("Held by", 30)),
        *(SheetColumn(f"{case} [{force.name}]", 12, "#,##0.0") for case in cases),
        SheetColumn(f"Contact length [{length.name}]", 11, "0.00"),
        *(SheetColumn(f"{case}, mean [{line.name}]", 12, "#,##0.00") for case in cases),
        SheetColumn("Held by ID", 25),
    ]

    def rows() -> Iterator[list[object]]:
        for one in results.load_path.reactions if results.load_path else ():
            forces = one.permanent_n, one.imposed_n, one.snow_n
            yield [
                *(one.id, one.name, one.kind, one.storey, one.support_name, *(value / force.size for value in forces)),
                one.length_m / length.size,
                *(value / one.length_m / line.size if one.length_m >= SHORTEST_LINE else None for value in forces),
                one.support_id,
            ]

    tables.add("Reactions", columns, rows(), frozen=2)


def _basis(results: Results, display: Display, editable: bool) -> Iterator[tuple[object, object]]:
    counts = Counter(floor.status for floor in results.floors)
    yield "Program", results.program
    for source in results.sources:
        yield "Input", f"{source.name} (SHA-256 {source.sha256})"
    for status in BEST_TO_WORST:
        yield Marked(status, status), f"{counts[status]} floors: {STATUS_LABELS[status]}"
    yield Marked("assumed", "assumed"), "An input that nobody stated."
    if editable:
        yield (
            "To confirm",
            (
                "On the sheet Floors, type over what is wrong, and put yes under Confirm to accept a row's "
                "other assumed inputs. Then save, close and run: cltcheck check MODEL THIS_WORKBOOK. "
                "The other sheets of results are written afresh each time."
            ),
        )
    else:
        yield "To confirm", "State it in your own table or in a project file, and run again. These sheets are not read."
    for warning in results.warnings:
        yield "Warning", warning
    yield from balance_rows(results.load_path, display) if results.load_path else ()
    yield from basis_rows(results.basis)


def basis_rows(basis: Basis) -> Iterator[tuple[object, object]]:
    yield "Code", f"{basis.code}: {basis.title}"
    yield "Vibration, deciding", ", ".join(basis.deciding_methods)
    yield "Vibration, for comparison", ", ".join(basis.compared_methods) or "none"
    yield from basis.scopes.items()
    yield "Unless a floor states otherwise", "; ".join(basis.defaults)
    yield "Not checked", "; ".join(basis.not_covered)
    yield from ((f"Annex: {name}", text) for name, text in annex_rows(basis))
    for name, value in basis.factors.items():
        yield name, f"{value:g}"
