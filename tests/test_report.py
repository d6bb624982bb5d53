"""The report, in headless Chromium."""

import math
import re

import pytest
from playwright.sync_api import expect

import cltcheck
from cltcheck_connectors.report import page as report_page
from cltcheck_connectors.report.details import figure
from cltcheck_engine.constants import FOOT, LBF
from support import ROOT, SAMPLE, STATED, checks
from test_glosses import REGISTRY
from test_zones import two_wings


@pytest.fixture
def show(browser):
    page, errors, requests = browser.new_page(viewport={"width": 1400, "height": 1000}), [], []
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def show_report(folder):
        page.goto((folder / "report.html").as_uri())
        return page

    yield show_report
    page.close()
    assert errors == []
    assert all(url.startswith("file:") and "report.html" in url for url in requests)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    return folder, cltcheck.check(SAMPLE, methods="hand,ccip016", out=folder, write="html")


def test_filter_click_a_floor_on_the_plan_and_find_its_working(show, sample):
    folder, results = sample
    page = show(folder)
    expect(page.locator(".tile b")).to_have_text(["20", "14", "0", "3"])
    expect(page.locator(".plan")).to_have_count(5)
    page.click(".tile.fail")
    expect(page.locator("#floors tbody tr:visible")).to_have_count(3)
    page.select_option("#storey", "Level 2")
    page.locator(".slab:not(.dim)").click()

    floor, drawer = next(one for one in results.floors if one.name == "Panel 2.4a"), page.locator("#drawer")
    expect(drawer.locator("h2")).to_have_text("Panel 2.4a")
    expect(page.locator("#floors tr.chosen")).to_contain_text("Panel 2.4a")
    text = drawer.text_content()
    assert all(check.reference in text for check in floor.checks)
    for check in (check for check in floor.checks if check.working):
        shown = drawer.locator(".checks tbody", has=page.get_by_text(check.id, exact=True))
        is_derived_above = "It is derived under" in shown.text_content()
        assert shown.locator(".equation").count() == (2 if is_derived_above else len(check.working))
    assert all(words in text for words in (floor.suggested_layup, floor.fingerprint, "catalogue", "abeysekera"))
    assert f"{figure(1000 * checks(floor)['hamm.stiffness'].value)} mm" in text
    for picture in ("Layup", "Static system", "Loads and supports in plan", "Response against pace"):
        expect(drawer.get_by_role("img", name=picture)).to_be_visible()
    middle = "c => c.getContext('2d').getImageData(c.width / 2, c.height / 2, 1, 1).data.join()"
    colours = [canvas.evaluate(middle) for canvas in drawer.locator("canvas").all()]
    assert len(colours) == 4  # three modes and the footfall map
    assert not {colours[0], colours[-1]} & {"0,0,0,0", "255,255,255,255"}
    page.keyboard.press("Escape")
    expect(drawer).to_be_hidden()


def test_search_sort_assumptions_colouring_and_zoom(show, sample):
    page = show(sample[0])
    page.click("[data-topic='Snow load']")
    expect(page.locator("#shown")).to_have_text("10 of 37 floors")
    page.click("[type=reset]")
    page.fill("#search", "balcony level 3")
    expect(page.locator("#floors tbody tr:visible")).to_contain_text(["Panel 3.1"])
    page.fill("#search", "")
    page.click("th >> text=Util.")
    shown = [float(text) for text in page.locator("#floors td:nth-child(4)").all_text_contents()]
    assert shown == sorted(shown, reverse=True)
    slab, fill = page.locator(".slab.pass").first, "node => getComputedStyle(node).fill"
    by_status = slab.evaluate(fill)
    page.select_option("#colouring", "utilisation")
    assert slab.evaluate(fill) != by_status
    width = page.locator(".slab").first.bounding_box()["width"]
    page.locator("[data-zoom='2']").first.click()
    assert page.locator(".slab").first.bounding_box()["width"] > 1.9 * width


def page_count(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf()))


def test_printing_follows_the_filter(show, sample):
    page = show(sample[0])
    page.click(".tile.fail")
    summary_and_floors = page_count(page)
    page.select_option("#depth", "summary")
    assert summary_and_floors >= page_count(page) + 3
    page.select_option("#depth", "full")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#package h2")).to_have_text(["Panel 1.4a", "Panel 2.4a", "Panel 3.4a"])
    expect(page.locator("#filtered")).to_contain_text("only 3 of 37")
    expect(page.locator("#filters")).to_be_hidden()


def test_printing_works_equal_floors_once(show, scene):
    for name, x in (("CLT west", 0), ("CLT east", 10)):
        scene.panel(x, 0, x + 4, name=name)
        scene.walls_at(x, x + 4)
    scene.run(out=scene.folder)
    page = show(scene.folder)
    page.select_option("#depth", "full")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#package h2")).to_have_count(1)
    expect(page.locator("#package")).to_contain_text("holds for: CLT ")


def test_the_plan_draws_each_zone_and_its_page_lists_them(show, scene):
    two_wings(scene).run(STATED + '[[floors]]\nat = [9, 2]\ndead_load = "9 kN/m2"\n', out=scene.folder)
    page = show(scene.folder)
    expect(page.locator(".plan .slab.pass_assumed, .plan .slab.fail, .plan .governs")).to_have_count(4)
    page.locator(".slab.fail").click(position={"x": 30, "y": 10})
    expect(page.locator(".slab.chosen")).to_have_count(2)
    expect(page.locator("#drawer .callout")).to_contain_text("in zone B at x 8.50, y 1.80 m")
    expect(page.locator("#drawer table").first.locator("tbody tr")).to_have_count(2)


def test_a_large_schedule_in_us_units(show, tmp_path, monkeypatch):
    monkeypatch.setattr(report_page, "UNPACKED", 2)
    monkeypatch.setattr(report_page, "PER_CHUNK", 3)
    floors = cltcheck.check(ROOT / "samples" / "schedule.csv", units="us", out=tmp_path, write="html").floors
    page = show(tmp_path)
    expect(page.locator("#plans")).to_have_count(0)
    page.locator("#floors tbody tr").last.click()
    resistance = checks(floors[-1])["ec5.fire-rolling-shear"].limit
    expect(page.locator("#drawer .equation").last).to_contain_text(f"={resistance * FOOT / LBF:.0f} lbf/ft")
    expect(page.locator("#drawer")).to_contain_text("psf")
    page.click("#close")
    page.evaluate("() => { window.print = () => (document.title = document.querySelectorAll('#package h2').length) }")
    page.click("#print")
    expect(page).to_have_title(str(len(floors)))


def test_names_from_the_model_stay_text_and_every_floor_opens(show, scene):
    name = "CLT </script><img src=x onerror=alert(1)>\"'&amp;{{ 7 * 7 }}<!--"
    scene.storey("<b>Level</b>", 0)
    scene.panel(0.05, 0, 3.95, name=name).GlobalId = '"><i>'
    scene.walls_at(0, 4, top=6, name=name)
    scene.panel(10, 0, 14, name=name)
    scene.panel(20, 0, 24, name=name).Representation = None
    scene.run(out=scene.folder)
    page = show(scene.folder)
    for row in page.locator("#floors tbody tr").all():
        row.locator("a").click()
        expect(page.locator("#drawer h2")).to_have_text(name)
        page.click("#close")
    expect(page.locator("figcaption").first).to_contain_text("<b>Level</b>")
    expect(page.locator("img")).to_have_count(0)


STRIPS = """\
ID,Span [m],Cantilever [m],Width [m],Layup,Grade,Use,Dead load [kN/m2],Line load [kN/m],Line load position [m]
Simple,4.2,,6,40-20-40-20-40,C24,residential,1.5,,
Continuous,4.5+3.6,1.4,6,CLT 200 L5s,C24,office,1.8,4,2
Short,1.2+2+0.9,1.1,6,CLT 200 L5s,C24,office,1.8,9,4.9
"""
# The MathML of an equation as text that Python can evaluate, with each unit in square brackets.
AS_TEXT = """equations => equations.map((equation) => {
  const text = (node) => {
    const parts = [...node.children].map(text);
    if (node.localName === "mfrac") return `((${parts[0]})/(${parts[1]}))`;
    if (node.localName === "msup") return `(${parts[0]})**(${parts[1]})`;
    if (node.localName === "msqrt") return `(${parts.join("")})**0.5`;
    if (node.localName === "mtext") return `[${node.textContent.trim()}]`;
    const isQuantity = node.firstChild.localName === "mn" && node.lastChild.localName === "mtext";
    return isQuantity ? `(${parts.join("")})` : parts.length ? parts.join("") : node.textContent;
  };
  return [...equation.querySelectorAll("math")].map(text).join("");
})"""


def with_units(text):
    """By pint, which knows nothing of our table of units."""
    text = re.sub(r"\|(.*)\|", r"abs(\1)", text).translate(str.maketrans("·\xd7\u2212", "**-", "\u202f"))
    text = re.sub(r"\[(.*?)\]", r"*unit('\1')", text)
    return eval(text, {"unit": REGISTRY.Quantity, "π": math.pi})


@pytest.mark.parametrize("units", ["metric", "us"])
def test_the_typeset_numbers_give_their_results_and_the_diagrams_their_peaks(show, tmp_path, units):
    (tmp_path / "floors.csv").write_text(STRIPS)
    floors = cltcheck.check(tmp_path / "floors.csv", units=units, out=tmp_path, write="html").floors
    page, recomputed = show(tmp_path), 0
    for number, floor in enumerate(floors):
        page.evaluate(f"location.hash = '#floor-{number}'")
        expect(page.locator("#drawer h2")).to_have_text(floor.name)
        for equation in page.locator("#drawer .equation").evaluate_all(AS_TEXT):
            if len(sides := equation.split("=")) == 4:
                ratio = REGISTRY.Quantity(with_units(sides[2]) / with_units(sides[3]))
                assert ratio.to("").magnitude == pytest.approx(1, abs=0.01), equation
                assert ("kN" if units == "us" else "lbf") not in equation
                recomputed += 1
        for name in ("ec5.bending", "ec5.shear", "ec5.deflection-instantaneous", "ec5.deflection-final"):
            check, shown = checks(floor)[name], page.locator(".checks tbody", has=page.get_by_text(name, exact=True))
            peak = with_units(re.sub(" (.*)", r"[\1]", shown.locator(".diagram .peak").text_content()))
            assert abs(peak.to(check.unit).magnitude) == pytest.approx(check.value, rel=5e-3)  # it has three digits
    assert recomputed > 100
    expect(page.locator("#drawer")).to_contain_text("partial factor of the material")


def test_the_working_fits_a_printed_page(show, tmp_path):
    (tmp_path / "floors.csv").write_text(STRIPS)
    cltcheck.check(tmp_path / "floors.csv", units="us", methods="hand", out=tmp_path, write="html")
    page = show(tmp_path)
    page.set_viewport_size({"width": 688, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    overflows = page.locator("#package .step").evaluate_all(
        "all => all.map((one) => one.scrollWidth - one.clientWidth)"
    )
    assert len(overflows) > 200 and max(overflows) <= 1
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.select_option("#depth", "results", force=True)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert (page.locator("#package .floor").count(), page.locator("#package .step").count()) == (3, 0)
