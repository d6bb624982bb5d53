// The part of the panel that corrects what is selected.
const USUAL = ["layup", "use", "dead_load", "live_load", "fire"];
const DOES = { holds: "holds it", idle: "is taken not to hold it", loads: "loads it" };
const heading = (text) => html("h2", { tabindex: -1 }, text);
const nameOf = (pick) => floorOf(pick).name + (zoneOf(pick) ? `, zone ${pick.zone}` : "");
const namesOf = (picks) => (picks.length === 1 ? nameOf(picks[0]) : counted(picks.length, "floor"));

function stateValues(picks, values) {
  const fixed = Object.keys(values).find((name) => picks.some((pick) => partOf(pick).inputs[name]?.[1] === "schedule"));
  if (fixed) throw new Error(`The schedule states ${titleOf(fixed).toLowerCase()}, and outranks the page. Change it there, and upload it again.`);
  const said = Object.entries(values).map(([name, value]) => `${titleOf(name)} ${value}`).join(", ");
  return revise({ floors: rulesFor(picks, values), label: `${said}: ${namesOf(picks)}` });
}

function valuesForm(picks) {
  const shared = (name, i) => {
    const found = new Set(picks.map((pick) => String(partOf(pick).inputs[name]?.[i] ?? "")));
    return found.size === 1 ? [...found][0] : "";
  };
  const inputs = new Map();
  const line = (name) => {
    inputs.set(name, fieldInput(name, shared(name, 0)));
    return html("label", { class: "field" }, titleOf(name), inputs.get(name), html("small", {}, shared(name, 1)));
  };
  const others = Object.keys(state.data.fields).filter((name) => !USUAL.includes(name));
  const more = on(choice("Another input", [["", "Another input"], ...others.map((name) => [name, titleOf(name)])]), "change", () => {
    if (more.value && !inputs.has(more.value)) more.parentNode.before(line(more.value));
  });
  const apply = () => {
    const changed = [...inputs].filter(([, input]) => input.value !== input.defaultValue);
    if (!changed.length) throw new Error("Change a value first.");
    return stateValues(picks, Object.fromEntries(changed.map(([name, input]) => [name, typed(name, input)])));
  };
  return form({}, apply, USUAL.map(line), row(submit("Apply"), more));
}

// Each part gets its own value, or is left as it is.
function eachButton(text, picks, name, valueOf) {
  const parts = picks.flatMap((pick) => (zoneOf(pick) || !floorOf(pick).zones.length ? [pick] : floorOf(pick).zones.map((zone) => ({ ...pick, zone: zone.name }))));
  const known = parts.filter((pick) => valueOf(partOf(pick)) != null && partOf(pick).inputs[name]?.[1] !== "schedule");
  const rules = () => known.flatMap((pick) => rulesFor([pick], { [name]: valueOf(partOf(pick)) }));
  return known.length && button(text, () => revise({ floors: rules(), label: `${text}: ${namesOf(picks)}` }));
}

function suggestionButton(picks) {
  const floors = [...new Set(picks.map(floorOf))].filter((floor) => floor.suggested && floor.inputs.layup?.[1] !== "schedule");
  const text = floors.length === 1 ? `Accept ${floors[0].suggested}` : "Accept the suggested layups";
  const rules = () => floors.flatMap(({ id, suggested }) => rulesFor([{ id }], { layup: suggested }));
  return floors.length && button(text, () => revise({ floors: rules(), label: `${text}: ${namesOf(floors)}` }));
}

function waiverForm(picks) {
  const failing = [...new Set(picks.map(floorOf))].filter((floor) => floor.status === "fail" && !floor.waiver);
  const reason = html("input", { "aria-label": "Reason", placeholder: "Why the failure is accepted", required: "" });
  const waivers = () => failing.map(({ id, fingerprint }) => ({ floor: id, fingerprint, reason: reason.value }));
  return failing.length && form({ class: "row" }, () => revise({ waivers: waivers(), label: `Waived: ${namesOf(failing)}` }), reason, html("button", {}, "Waive"));
}

function floorsEditor(picks) {
  const [floor, part] = picks.length === 1 ? [floorOf(picks[0]), partOf(picks[0])] : [];
  const turned = ({ inputs }) => (typeof inputs.span_direction?.[0] === "number" ? (inputs.span_direction[0] + 90) % 180 : null);
  const member = ([id, does]) => html("li", {}, html("button", { class: "link", "data-member": id }, state.data.members[id].name), ` ${DOES[does]}`);
  return [
    heading(namesOf(picks)),
    floor && html("p", {}, verdict(part.status), part === floor && floor.governing && ` ${floor.utilisation.toFixed(2)}, ${floor.governing}`, floor.waiver && ` Waived: ${floor.waiver}`),
    row(floor && button("Show the working", openFloor, { id: "working" }), eachButton("Turn the span", picks, "span_direction", turned), suggestionButton(picks),
      floor && part !== floor && button("Whole slab", () => select([{ id: floor.id, zone: "" }]))),
    valuesForm(picks),
    waiverForm(picks),
    floor?.texts.length && html("details", {}, html("summary", {}, `What is open (${floor.texts.length})`), list(floor.texts)),
    floor?.members.length && html("details", {}, html("summary", {}, `What holds and loads it (${floor.members.length})`), html("ul", {}, floor.members.map(member))),
  ];
}

function membersControls(ids, names) {
  const say = (text, values) => revise({ members: [{ ids, ...values }], label: `${text}: ${names}` });
  const weight = html("input", { "aria-label": "Weight", placeholder: "such as 300 kg or 2 kN/m", required: "" });
  return [
    row([["Bearing", "bearing"], ["Not bearing", "non-bearing"]].map(([text, role]) => button(text, () => say(text, { role })))),
    form({ class: "row" }, () => say(`Weight ${weight.value}`, { weight: weight.value }), weight, html("button", {}, "Set the weight")),
  ];
}

function showSelection() {
  const { picks, members } = state;
  const names = members.length === 1 ? state.data.members[members[0]].name : counted(members.length, "element");
  const hint = [heading("Nothing is selected"), quiet("Select a floor on a plan or in the table. Hold Shift for several.")];
  const parts = picks.length ? floorsEditor(picks) : members.length ? [heading(names), membersControls(members, names)] : hint;
  $("#selection").replaceChildren(html("div", {}, parts));
}
