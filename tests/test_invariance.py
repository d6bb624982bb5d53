"""However a building is placed and exported, its floors get the same verdicts."""

from functools import cache

import pytest
import shapely.affinity
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import cltcheck
from builder import UNITS, Builder, rectangle
from cltcheck_engine.building.elements import Element
from cltcheck_engine.building.framing import is_panel
from cltcheck_engine.building.idealised import upright
from exporters import REPRESENTATIONS, Mirrored, represent, shuffle


def draw(builder):
    """Two spans with a balcony and a hole, on a wall with a door and on a beam; a panel on columns; one that fails."""
    layers = [("CLT C24", 0.2)]
    builder.slab("CLT 200 L5s", rectangle(0, -1, 2.4, 9), 3, layers, holes=[rectangle(1, 7, 1.15, 7.15)])
    builder.slab("CLT 200 L5s", rectangle(2.4, 0, 4.8, 9), 3, layers)
    builder.slab("CLT 120 L5s", rectangle(4.8, 0, 7.2, 5), 3, [("CLT C24", 0.12)])
    builder.slab("Finish", rectangle(0, 0, 4.8, 9), 3.2, [("Screed", 0.05)])
    builder.cut(builder.wall((0, 0), (7.2, 0), 0, 3), rectangle(1, -1, 2, 1), 0, 2.1)
    builder.wall((0, 9), (7.2, 9), 0, 3)
    builder.beam((0, 5), (7.2, 5), 3, 0.2, 0.48)
    for x in (0.1, 3.6, 7.1):
        builder.column((x, 5), 0, 2.52)
    builder.space("Office", rectangle(0, 0, 4.8, 9), 3.25)
    builder.slab("CLT 200 L5s", rectangle(10, 0, 12.4, 3), 3, layers)
    for corner in rectangle(10.1, 0.1, 12.3, 2.9):
        builder.column(corner, 0, 3)
    return builder


def verdicts(path):
    return {floor.id: (floor.status, floor.governing, floor.utilisation) for floor in cltcheck.check(path).floors}


@cache
def reference(folder):
    return verdicts(draw(Builder()).write(folder / "reference.ifc"))


def each_representation(test):
    for kind in REPRESENTATIONS:
        test = example(kind, "IFC4", "mm", 0.0, (0, 0, 0), False, 0)(test)
    return test


@settings(max_examples=14, suppress_health_check=list(HealthCheck))
@each_representation
@given(
    st.sampled_from(REPRESENTATIONS),
    st.sampled_from(["IFC2X3", "IFC4", "IFC4X3"]),
    st.sampled_from(list(UNITS)),
    st.floats(0, 360),
    st.tuples(st.floats(-7e5, 7e5), st.floats(-6e6, 6e6), st.floats(-50, 2000)),
    st.booleans(),
    st.integers(0, 1000),
)
def test_no_export_changes_a_verdict(tmp_path_factory, kind, schema, unit, rotation, offset, mirror, order):
    folder = tmp_path_factory.getbasetemp()
    builder = represent(draw((Mirrored if mirror else Builder)(schema, unit, rotation, offset)), kind)
    found, expected = verdicts(shuffle(builder.write(folder / "other.ifc"), order)), reference(folder)
    assert {status for status, _, _ in expected.values()} == {"pass_assumed", "fail"}
    # A mirrored plate has another mesh, and meshes agree to the plate's 1%.
    assert found == {key: (*verdict[:2], pytest.approx(verdict[2], rel=0.01)) for key, verdict in expected.items()}


def test_a_slab_of_just_the_largest_size_is_one_panel_however_it_is_turned():
    plans = (shapely.affinity.rotate(shapely.box(1.3, 0, 4.9, 16.5), degrees, (0, 0)) for degrees in range(0, 360, 7))
    assert all(is_panel(Element("1", "slab", solid=upright(plan, 3, 0.2))) for plan in plans)
