// What is selected. It is kept by id, so that it holds from revision to revision.
const state = { line: "", run: null, shown: "", data: null, picks: [], members: [] };
const floorOf = (pick) => state.data.floors.find((floor) => floor.id === pick.id);
const zoneOf = (pick) => floorOf(pick).zones.find((zone) => zone.name === pick.zone);
const partOf = (pick) => zoneOf(pick) ?? floorOf(pick);
const pickOf = (node) => ({ id: state.data.floors[node.dataset.floor].id, zone: node.dataset.zone ?? "" });
const isPick = (a) => (b) => a.id === b.id && a.zone === b.zone;
const addsTo = (event) => event.shiftKey || event.ctrlKey || event.metaKey;

function select(picks, members = []) {
  const known = new Set(state.data.floors.map((floor) => floor.id));
  state.picks = picks.filter((pick) => known.has(pick.id));
  state.members = members.filter((id) => id in state.data.members);
  const keys = new Set(state.picks.map((pick) => `${pick.id}\n${pick.zone}`));
  for (const node of [...rows, ...slabs.flat()]) {
    const { id, zone } = pickOf(node);
    node.classList.toggle("selected", keys.has(`${id}\n`) || keys.has(`${id}\n${zone}`));
  }
  $$(".member").forEach((node) => node.classList.toggle("selected", state.members.includes(node.dataset.member)));
  const floor = state.picks.length === 1 && { floor: state.picks[0].id };
  history.replaceState(null, "", `#${new URLSearchParams({ run: state.line, ...floor })}`);
  showSelection();
  if (!drawer.hidden) openFloor();
}

const selectFloors = (numbers) => select(numbers.map((number) => ({ id: state.data.floors[number].id, zone: "" })));
const openFloor = () => showFloor(() => rows.find((one) => one.dataset.id === state.picks[0]?.id));
const closeFloor = () => showFloor(() => undefined).then(() => $("#working")?.focus());

function chooseFloor(node, event) {
  event.preventDefault();
  const pick = pickOf(node);
  const others = state.picks.filter((one) => !isPick(pick)(one));
  select(!addsTo(event) ? [pick] : others.length < state.picks.length ? others : [...others, pick]);
  $("#panel").scrollTop = 0;
  if (!addsTo(event) && !event.detail && drawer.hidden) $("#selection h2").focus(); // chosen by keyboard
}

CLICKS["[data-member]"] = ({ dataset }, event) =>
  dragged < 5 && select([], [...new Set([...(addsTo(event) ? state.members : []), dataset.member])]);
CLICKS['main a[href="#skipped"]'] = (_, event) => (event.preventDefault(), $("#skipped").scrollIntoView());

document.addEventListener("keydown", (event) => {
  if (!["Enter", " "].includes(event.key) || !event.target.matches(".slab")) return;
  chooseFloor(event.target, event);
});

function preparePlans(withMembers) {
  slabs.flat().forEach((slab) => filled(slab, { tabindex: 0, role: "button" }, []));
  $$(".plan > svg").forEach((plan, i) =>
    plan.append(...state.data.plans[i].map(([id, does, d]) =>
      svg("path", { d, class: `member ${does}`, "data-member": id }, svg("title", {}, state.data.members[id].name)))));
  const toggle = html("input", { type: "checkbox", id: "members", ...(withMembers && { checked: "" }) });
  const show = () => $("#plans")?.classList.toggle("members", toggle.checked);
  $("#plans .heading")?.append(html("label", { class: "screen" }, on(toggle, "change", show), " Select walls, beams and objects"));
  $("#filters").append(button("Select these", () => selectFloors(visibleRows().map((one) => one.dataset.floor))));
  show();
}

// Rules of a project file. A zone's own rule outranks its slab's, so one that has any gets the new values too.
function rulesFor(picks, values) {
  const whole = picks.filter((pick) => !zoneOf(pick));
  const isStated = (zone) => Object.keys(values).some((name) => zone.inputs[name]?.[1] === "project");
  const zonesOf = (pick) => (zoneOf(pick) ? [zoneOf(pick)] : floorOf(pick).zones.filter(isStated));
  return [
    ...(whole.length ? [{ ids: whole.map((pick) => pick.id), ...values }] : []),
    ...picks.flatMap((pick) => zonesOf(pick).map((zone) => ({ ids: [pick.id], at: zone.at, ...values }))),
  ];
}
