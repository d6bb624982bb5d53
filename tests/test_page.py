"""The service's page, in headless Chromium."""

import json

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_psets
from playwright.sync_api import expect

from service import TOKEN, Served
from support import SAMPLE, command


@pytest.fixture
def visit(browser, tmp_path):
    page, errors, requests, services = browser.new_page(viewport={"width": 1500, "height": 950}), [], [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.set_default_timeout(90_000)

    def opened(*options):
        services.append(service := Served(tmp_path, *options))
        page.goto(f"{service.address}#token={TOKEN}")
        return page, service

    yield opened
    page.close()
    for service in services:
        service.kill()
    assert errors == []
    assert all(url.removeprefix("blob:").startswith(services[0].address) for url in requests)


def upload(page, path):
    page.get_by_label("Files", exact=True).set_input_files(path)
    page.get_by_role("button", name="Check now").click()
    page.wait_for_selector("#content[data-run]")


def edit(page, control):
    before = page.locator("#content").get_attribute("data-run")
    control.press("Enter")
    page.wait_for_selector(f"#content:not([data-run='{before}']), #error:not([hidden])")
    assert page.locator("#error:not([hidden])").all_inner_texts() == []


def count(page, status):
    return int(page.locator(f".tile.{status} b").inner_text())


def download(page, name, folder):
    with page.expect_download() as started:
        page.locator("#files").get_by_role("button", name=name).click()
    started.value.save_as(folder / name)
    return folder / name


@pytest.mark.parametrize("through", ["its own processes", "redis"])
def test_the_sample_is_mended_and_confirmed_and_the_command_line_agrees(visit, tmp_path, through, request):
    options = ()
    if through == "redis":
        cluster = request.getfixturevalue("cluster")
        cluster.start_worker()
        options = "--broker", cluster.url
    page, _ = visit(*options)
    upload(page, SAMPLE)
    assert count(page, "fail") == 3
    page.locator(".tile.fail").click()
    page.get_by_role("button", name="Select these").click()
    edit(page, page.get_by_role("button", name="Accept the suggested layups"))
    assert count(page, "fail") == 0
    expect(page.locator("#moved")).to_contain_text("Panel 1.4a")
    for _ in range(6):
        if (confirm := page.get_by_role("button", name="Confirm", exact=True)).count():
            edit(page, confirm.first)
    question = page.locator(".question", has_text="Stair")
    question.get_by_label("Use").fill("residential")
    question.get_by_label("Dead load").fill("0.5")
    edit(page, question.get_by_role("button", name="Set on 1 other slab"))
    assert (count(page, "pass"), count(page, "pass_assumed")) == (34, 3)  # the model still has the thinner panels
    model = ifcopenshell.open(download(page, "building.checked.ifc", tmp_path))
    written = [one for slab in model.by_type("IfcSlab") for one in get_psets(slab).values() if "Utilisation" in one]
    assert sorted(one["Status"] for one in written) == ["pass"] * 34 + ["pass_assumed"] * 3
    project, served = (download(page, name, tmp_path) for name in ("cltcheck.toml", "results.json"))
    command("check", SAMPLE, "--project", project, "--write", "json", "--out", "local", cwd=tmp_path)
    local = tmp_path / "local" / "results.json"
    assert json.loads(local.read_bytes())["floors"] == json.loads(served.read_bytes())["floors"]


def with_another_file(route):
    status = route.fetch().json()
    route.fulfill(json=status | {"files": [*status["files"], "late.json"]})


def test_each_kind_of_edit_by_keyboard_and_its_undoing(visit):
    page, service = visit()
    upload(page, SAMPLE)
    page.locator(".slab.fail").first.press("Enter")
    expect(page.locator("#selection h2")).to_be_focused()
    name, link = page.locator("#selection h2").inner_text(), page.url
    page.get_by_label("Reason").fill("Propped <b>from below</b>")
    edit(page, page.get_by_role("button", name="Waive"))
    expect(page.locator("#selection")).to_contain_text("Waived: Propped <b>from below</b>")
    page.locator("#selection").get_by_label("Dead load").fill("2.5")
    edit(page, page.get_by_role("button", name="Apply"))
    expect(page.locator("#selection").get_by_label("Dead load")).to_have_value("2.5 kN/m2")
    expect(page.locator("#selection")).not_to_contain_text("Waived")  # it covered another load
    edit(page, page.get_by_role("button", name="Turn the span"))
    page.get_by_text("What holds and loads it").click()
    page.locator("#selection li", has_text="holds it").first.get_by_role("button").press("Enter")
    edit(page, page.get_by_role("button", name="Not bearing").first)
    page.get_by_label("Weight").first.fill("900 kg")
    edit(page, page.get_by_role("button", name="Set the weight").first)
    expect(page.locator("#edits li")).to_have_count(5)
    page.get_by_role("button", name="Undo").first.focus()
    page.route("**/api/runs/*-r5", with_another_file)
    expect(page.locator("#files")).to_contain_text("late.json")
    expect(page.get_by_role("button", name="Undo").first).to_be_focused()
    for left in range(5, 0, -1):
        expect(page.locator("#edits li")).to_have_count(left)
        edit(page, page.get_by_role("button", name="Undo").first)
    last = page.locator("#content").get_attribute("data-run")
    assert service.floors(last) == service.floors(service.status(last)["first"])
    page.goto("about:blank")
    page.goto(link)
    expect(page.locator("#selection h2")).to_have_text(name, timeout=30_000)
    page.get_by_role("button", name="Show the working").click()
    expect(page.locator("#drawer")).to_contain_text("Checks that decide")


def test_names_stay_text_and_a_refusal_is_shown(visit, tmp_path):
    page, _ = visit("--max-upload", 1)
    page.get_by_label("Files", exact=True).set_input_files(
        {"name": "big.ifc", "mimeType": "text/plain", "buffer": bytes(2_000_000)}
    )
    page.get_by_role("button", name="Check now").click()
    expect(page.locator("#error")).to_contain_text("over the limit of 1 MB")
    page.get_by_role("button", name="Clear").click()
    name = "<img src=x onerror=alert(1)></script>"
    (schedule := tmp_path / "a&b.csv").write_text(f"Mark,Layup,Span [m]\n{name},CLT 160 L5s,4\n")
    upload(page, schedule)
    page.locator("#floors a").click()
    expect(page.locator("#selection h2")).to_have_text(name)
    assert page.locator("img").count() == 0
    page.get_by_role("link", name="all runs").click()
    expect(page.locator("#runs a")).to_have_text("a&b.csv")
