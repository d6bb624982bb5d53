// Filtering, sorting, the link between table and plans, and printing.
// Whoever uses it defines `chooseFloor(node, event)` and `closeFloor()`.
let rows = [];
let slabs = []; // the zones of each floor
let searchable = [];
const visibleRows = () => $$("#floors tbody tr:not([hidden])");
const drawer = $("#drawer");

function readOverview() {
  rows = $$("#floors tbody tr");
  slabs = rows.map(() => []);
  $$(".slab").forEach((slab) => slabs[slab.dataset.floor].push(slab));
  searchable = rows.map((row) => `${row.textContent} ${row.dataset.id}`.toLowerCase());
}

function filter() {
  const [search, status, storey, topic] = ["#search", "#status", "#storey", "#topic"].map((id) => $(id).value);
  const words = search.toLowerCase().split(/\s+/);
  rows.forEach((row, i) => {
    row.hidden = !(
      (!status || row.dataset.status === status) &&
      (!storey || row.cells[1].textContent === storey) &&
      (!topic || row.dataset.topics.includes(`|${topic}|`)) &&
      words.every((word) => searchable[i].includes(word))
    );
    slabs[i].forEach((slab) => slab.classList.toggle("dim", row.hidden));
  });
  $$(".tile").forEach((tile) => tile.setAttribute("aria-pressed", tile.dataset.status === status));
  const shown = visibleRows().length;
  $("#shown").value = shown < rows.length ? `${shown} of ${rows.length} floors` : `${shown} floors`;
  $("#filtered").textContent = shown < rows.length ? `Filtered: only ${$("#shown").value} are listed and worked.` : "";
}

function sortBy(header) {
  const column = header.cellIndex;
  const worstFirst = column === 2 || column === 3;
  const descending = header.ariaSort ? header.ariaSort === "ascending" : worstFirst;
  const ranks = $$(".tile").map((tile) => tile.dataset.status);
  const longest = (text) => Math.max(...text.split("+").map(Number));
  const collator = new Intl.Collator(undefined, { numeric: true });
  const keyed = rows.map((row) => {
    const text = row.cells[column].textContent;
    return [column === 2 ? ranks.indexOf(row.dataset.status) : [3, 5, 7].includes(column) ? longest(text) : text, row];
  });
  keyed.sort(([a], [b]) => (typeof a === "number" ? a - b : collator.compare(a, b)) * (descending ? -1 : 1));
  $$("#floors th").forEach((other) => other.removeAttribute("aria-sort"));
  header.ariaSort = descending ? "descending" : "ascending";
  $("#floors tbody").replaceChildren(...keyed.map(([, row]) => row));
}

function mark(kind, number) {
  $$(`.${kind}`).forEach((node) => node.classList.remove(kind));
  [rows[number], ...(slabs[number] ?? [])].forEach((node) => node?.classList.add(kind));
}

// `addressed` gives the row to show, or none. It may have changed by the time that the data are unpacked.
async function showFloor(addressed) {
  const row = addressed();
  mark("chosen", row?.dataset.floor);
  if (row) await unpack(row);
  if (row !== addressed()) return;
  drawer.hidden = !row;
  if (!row) return;
  const visible = visibleRows();
  const steps = [["Previous", -1], ["Next", 1]].map(([text, step]) => {
    const other = visible[visible.indexOf(row) + step];
    return html("button", other ? { "data-floor": other.dataset.floor } : { disabled: "" }, text);
  });
  drawer.replaceChildren(html("nav", {}, steps, html("button", { id: "close" }, "Close")), floorPage([row]));
  drawer.scrollTop = 0;
  drawer.focus({ preventScroll: true });
}

function zoom(plan, factor) {
  plan.whole ??= plan.getAttribute("viewBox");
  const { x, y, width, height } = plan.viewBox.baseVal;
  const [w, h] = [width / factor, height / factor];
  const isWhole = w >= plan.whole.split(" ")[2] * 0.99;
  plan.setAttribute("viewBox", isWhole ? plan.whole : `${x + (width - w) / 2} ${y + (height - h) / 2} ${w} ${h}`);
  plan.classList.toggle("zoomed", !isWhole);
}

let dragged = 0;
document.addEventListener("pointerdown", () => (dragged = 0));
document.addEventListener("pointermove", ({ target, buttons, movementX, movementY }) => {
  const plan = buttons && target.closest?.(".zoomed");
  if (!plan) return;
  const [box, scale] = [plan.viewBox.baseVal, plan.getScreenCTM().a];
  box.x -= movementX / scale;
  box.y -= movementY / scale;
  dragged += Math.hypot(movementX, movementY);
});

const AT_ONCE = 150; // more floors than this are printed only by the button, which can wait for them

function fillPackage(isAsked) {
  const alike = new Map();
  for (const row of $("#depth").value === "summary" ? [] : visibleRows())
    alike.set(row.dataset.detail, [...(alike.get(row.dataset.detail) ?? []), row]);
  const groups = [...alike.values()];
  const isReady = isAsked || (groups.length <= AT_ONCE && groups.every(([row]) => !settings.packed || opened.has(chunkOf(row))));
  const excuse = html("p", { class: "callout" }, "The floors' pages are left out. To print them, use the report's Print button.");
  $("#package").replaceChildren(...(isReady ? groups.map((group) => floorPage(group, $("#depth").value === "full")) : [excuse]));
}

function preparePrint() {
  $$(".zoomed").forEach((plan) => zoom(plan, 1e-9));
  $$(".warnings details").forEach((details) => (details.open = true));
  if (!$("#package").firstChild) fillPackage(false);
}

async function printPackage() {
  for (const row of $("#depth").value === "summary" ? [] : visibleRows()) await unpack(row);
  fillPackage(true);
  print();
}

function setFilter(id, value) {
  $(id).value = $(id).value === value ? "" : value;
  filter();
}

const CLICKS = {
  "[data-floor]": (node, event) => dragged < 5 && chooseFloor(node, event),
  "#close": () => closeFloor(),
  "#print": printPackage,
  "#floors th": sortBy,
  ".tile": (node) => setFilter("#status", node.dataset.status),
  "[data-topic]": (node) => setFilter("#topic", node.dataset.topic),
  "[data-zoom]": (node) => zoom(node.closest(".plan").querySelector("svg"), node.dataset.zoom),
};

document.addEventListener("click", (event) => {
  const found = Object.entries(CLICKS).map(([selector, act]) => [event.target.closest(selector), act]);
  for (const [node, act] of found) if (node) act(node, event);
});
document.addEventListener("pointerover", ({ target }) => mark("hover", target.closest?.("main [data-floor]")?.dataset.floor));
document.addEventListener("keydown", ({ key }) => key === "Escape" && !drawer.hidden && closeFloor());
document.addEventListener("input", ({ target }) => target.closest("#filters") && filter());
document.addEventListener("reset", ({ target }) => target.id === "filters" && setTimeout(filter));
document.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("change", ({ target }) => {
  if (target.id === "colouring") $("#plans").classList.toggle("utilisation", target.value !== "status");
});
addEventListener("beforeprint", () => rows.length && preparePrint());
addEventListener("afterprint", () => $("#package").replaceChildren());
