// A run's screen follows its latest revision, whoever made it.
let visit = 0;
let wake = () => {};
const go = (address) => (location.hash = new URLSearchParams(address));
const KEPT = ["#search", "#status", "#storey", "#topic", "#colouring"];

async function revise(order) {
  await ask(ofRun(state.line, "revisions"), order);
  $("#progress").value = "queued";
  wake();
}

async function showView(id, isCurrent) {
  const [text, data] = await Promise.all([request(ofRun(id, "view", "report.html")).then((one) => one.text()), ask(ofRun(id, "view", "floors.json"))]);
  if (!isCurrent()) return;
  const page = new DOMParser().parseFromString(text, "text/html");
  const [values, withMembers, hadFocus] = [KEPT.map((one) => $(one)?.value), $("#members")?.checked, $("#panel").contains(document.activeElement)];
  const zooms = $$(".plan > svg").map((plan) => plan.matches(".zoomed") && [plan.whole, plan.getAttribute("viewBox")]);
  readData(page);
  $("#content").replaceChildren(...page.querySelectorAll(".defs, #maths, main"));
  Object.assign(state, { shown: id, data });
  readOverview();
  preparePlans(withMembers);
  KEPT.map($).forEach((control, i) => {
    if (control && values[i]) control.value = values[i];
    if (control?.selectedIndex < 0) control.value = ""; // that choice is gone
  });
  $("#colouring")?.dispatchEvent(new Event("change", { bubbles: true }));
  $$(".plan > svg").forEach((plan, i) => {
    if (zooms[i]?.[0] !== plan.getAttribute("viewBox")) return;
    plan.whole = zooms[i][0];
    filled(plan, { viewBox: zooms[i][1], class: "zoomed" }, []);
  });
  filter();
  showPanel();
  select(state.picks, state.members);
  if (hadFocus) $("#selection h2").focus({ preventScroll: true });
  $("#content").dataset.run = id;
}

function showStatus(run) {
  const isShown = state.shown === run.id;
  const again = run.state === "done" && !run.has_view && button("Check again, to correct it here", () => revise({}));
  const stale = state.shown && !isShown && quiet("The plans show the revision before.");
  $("#progress").value = run.state === "done" ? "" : progressOf(run);
  const waiting = (run.state !== "done" || again) && !(isShown && !isOver(run)) && (isOver(run) || !state.shown || run.state === "scheduled");
  const notice = waiting && html("div", { class: `callout ${run.state === "failed" ? "fail" : ""}` }, progressOf(run), stale, list(run.notices), row(controlsOf(run), again));
  $("#notice").replaceChildren(notice || "");
  // The run goes on to write its files while someone may be on one of these buttons.
  const focused = isShown ? $$("#kept button").indexOf(document.activeElement) : -1;
  $("#kept").replaceChildren(html("div", {}, editsAndFiles(run)));
  $$("#kept button")[focused]?.focus({ preventScroll: true });
  if (!state.shown) $("#content").replaceChildren(html("main", {}, html("h1", {}, run.inputs.join(", ")), quiet(progressOf(run)), !isOver(run) && html("progress")));
}

async function showRun(line, floor, isCurrent) {
  Object.assign(state, { line, shown: "", picks: floor ? [{ id: floor, zone: "" }] : [], members: [] });
  $("#panel").replaceChildren(...["notice", "selection", "open", "kept"].map((id) => html("div", { id })));
  $("#panel").hidden = false;
  for (let id = line, last; isCurrent(); ) {
    let isWoken = false;
    const woken = new Promise((resolve) => (wake = () => resolve((isWoken = true))));
    const run = await ask(ofRun(id));
    if (run.latest !== id) {
      id = run.latest;
      continue;
    }
    if (run.has_view && state.shown !== id) await showView(id, isCurrent);
    if (isCurrent() && !isWoken && last !== (last = JSON.stringify(run))) showStatus(run);
    await Promise.race([pause(isOver(run) || run.state === "scheduled" ? 1500 : 100), woken]);
  }
}

function askForToken() {
  const input = html("input", { type: "password", "aria-label": "Token", required: "" });
  $("#panel").hidden = true;
  $("#content").replaceChildren(html("main", {}, html("h1", {}, "The token, please"),
    quiet("cltcheck serve shows it when it starts, at the end of the address."),
    form({ class: "row" }, () => ((token = input.value.trim()), route()), input, submit("Open"))));
}

async function route() {
  const [address, mine] = [new URLSearchParams(location.hash.slice(1)), ++visit];
  const isCurrent = () => visit === mine;
  if (address.has("token")) {
    token = address.get("token");
    history.replaceState(null, "", "#");
  }
  rows = [];
  drawer.hidden = $("#panel").hidden = true;
  $("#progress").value = "";
  try {
    service = await ask("session");
    localStorage.setItem("token", (token = service.token));
    await (address.has("run") ? showRun(address.get("run"), address.get("floor"), isCurrent) : showHome(isCurrent));
  } catch (error) {
    if (!isCurrent()) return;
    if (error.status === 401) askForToken();
    else complain(new Error(`${error.message} Then load this page again.`));
  }
}

addEventListener("hashchange", route);
route();
