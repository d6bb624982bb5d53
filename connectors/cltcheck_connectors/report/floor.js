// A floor's page, and the data that it is drawn from.
let settings, chunks, opened;

function readData(page) {
  settings = JSON.parse(page.querySelector("#settings").textContent);
  chunks = [...page.querySelectorAll(".chunk")];
  opened = new Map();
}

const chunkOf = (row) => Math.floor(row.dataset.detail / settings.perChunk);

async function unpack(row) {
  const number = chunkOf(row);
  if (!settings.packed || opened.has(number)) return;
  const into = opened;
  const bytes = Uint8Array.from(atob(chunks[number].textContent), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  into.set(number, await new Response(stream).json());
}

function detailOf(row) {
  const [number, i] = [chunkOf(row), row.dataset.detail % settings.perChunk];
  if (!opened.has(number)) opened.set(number, JSON.parse(chunks[number].textContent));
  const columns = opened.get(number);
  const detail = Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column[i]]));
  return { ...detail, checks: columns.checks.map((column) => column[i]).filter((check) => check) };
}

const OUTCOMES = { pass: "✓ pass", fail: "✕ fail", not_applicable: "– out of scope" };
const badge = (status) => html("span", { class: `badge ${status}` }, OUTCOMES[status]);
const section = (title, content) => content && [html("h3", {}, title), content];
const list = (texts) => texts.length && html("ul", {}, texts.map((text) => html("li", {}, text)));

// Columns from `firstNumber` on are set to the right.
const cells = (tag, values, firstNumber) =>
  values.map((value, i) => html(tag, i >= firstNumber ? { class: "number" } : {}, value));

function table(headers, rows, firstNumber = 99) {
  const body = rows.map((row) => html("tr", row.includes("assumed") ? { class: "assumed" } : {}, cells("td", row, firstNumber)));
  const head = headers && html("thead", {}, html("tr", {}, cells("th", headers, firstNumber)));
  return rows.length && html("table", {}, head, html("tbody", {}, body));
}

function checksTable(checks, places, numbers) {
  const bodies = checks.map(([id, status, , utilisation, value, limit, unit, reference, note, ...working]) => {
    const amounts = [value, limit].map((amount) => amount && `${amount} ${unit}`);
    const source = html("td", { colspan: 5 }, [reference, note, places?.[id] && `at ${places[id]} from the slab's lower left`].filter((text) => text).join(" · "), numbers && workingOf(numbers, ...working));
    const head = html("tr", { class: "head" }, cells("td", [id, badge(status), ...amounts, utilisation], 2));
    return html("tbody", {}, head, html("tr", { class: "working" }, source));
  });
  const head = html("thead", {}, html("tr", {}, cells("th", ["Check", "", "Value", "Limit", "Util."], 2)));
  return checks.length && html("table", { class: "checks" }, head, bodies);
}

function methodsTable(methods) {
  const units = ["f₁ [Hz]", `Mass [${settings.areaMass}]`, `Modal mass [${settings.mass}]`, "Damping [%]"];
  const rows = methods.map(([name, status, decides, utilisation, rating, ...values]) => [
    decides ? html("b", {}, `${name}, decides`) : name, badge(status), rating, utilisation, ...values,
  ]);
  return table(["Method", "", "Reached", "Util.", ...units], rows, 3);
}

function modesTable([used, plate]) {
  const rows = [[used, plate.length ? "Supplied: f" : "f"], [plate, "Our plate: f"]]
    .filter(([modes]) => modes.length)
    .flatMap(([modes, name]) => [
      [`${name} [Hz]`, ...modes.map((mode) => mode[0])],
      [`Modal mass [${settings.mass}]`, ...modes.map((mode) => mode[1])],
    ]);
  return table(["Mode", ...(used.length > plate.length ? used : plate).map((_, i) => `${i + 1}`)], rows, 1);
}

function waiverHint(row, fingerprint) {
  const entry = `[[waivers]]\nfloor = ${JSON.stringify(row.dataset.id)}\nfingerprint = "${fingerprint}"\nreason = ""`;
  const summary = html("summary", {}, "To accept this failure, add it with a reason to the project file");
  return html("details", { class: "screen" }, summary, html("pre", {}, entry));
}

// `rows` are the table's rows of floors that are worked alike.
function floorPage(rows, withWorking = true) {
  const [row] = rows;
  const detail = detailOf(row);
  const [, storey, , utilisation, governing] = [...row.cells].map((cell) => cell.textContent);
  const named = (one) => [one.querySelector("a").textContent, one.cells[1].textContent].filter((text) => text).join(", ");
  const byPlate = detail.byPlate;
  const modes = modesTable(detail.modes);
  const places = detail.transfers?.places;
  const numbers = withWorking && detail.numbers.split(" ");
  const zoneHeaders = ["Zone", "Status", "Governing", "Use", "Suggested", "At [m]", `Spans [${settings.length}]`, "Util."];
  return html("article", { class: "floor" },
    html("h2", {}, row.querySelector("a").textContent),
    html("p", { class: "quiet" }, storey && `${storey} · `, html("code", {}, row.dataset.id)),
    rows.length > 1 && html("p", {}, `The same working holds for: ${rows.slice(1).map(named).join("; ")}.`),
    html("div", { class: `callout ${row.dataset.status}` },
      [...row.cells[2].childNodes].map((node) => node.cloneNode(true)),
      " ",
      detail.reason || `Utilisation ${utilisation}, governed by ${governing.split(",")[0]}${row.dataset.where}.`,
      detail.causes.map((cause) => html("p", {}, cause)),
      detail.suggested && html("p", {}, "Suggested layup: ", html("b", {}, detail.suggested), ", the thinnest that passes."),
      detail.fingerprint && !row.cells[2].querySelector("i") && waiverHint(row, detail.fingerprint)),
    section("Zones", table(zoneHeaders, detail.zones, 6)),
    html("div", { class: "pair" }, systemSketch(detail.system, byPlate), layupSketch(detail.system)),
    section("Assumptions", list(detail.assumptions)),
    section("Notes", list(detail.notes)),
    section("What loads it and what holds it", transfersOf(detail.transfers)),
    html("div", { class: "pair" },
      html("div", {}, section("Inputs and their origins", table(null, detail.inputs))),
      html("div", {}, section("Section and floor", table(null, detail.quantities, 1)))),
    section("Vibration methods", methodsTable(detail.methods)),
    section("Modes and footfall", modes && html("div", {}, modes, mapFigures(detail.maps), paceChart(detail.curves))),
    section("Checks that decide", checksTable(detail.checks.filter((check) => check[2]), places, numbers)),
    section("For comparison", checksTable(detail.checks.filter((check) => !check[2]), places, numbers)));
}
