// The rest of the panel: what changed, what is still open, the edits and the files.
const MOST_MOVED = 8;

function whatChanged() {
  const { moved, floors } = state.data;
  const figure = (utilisation) => (utilisation == null ? "" : ` ${utilisation.toFixed(2)}`);
  const line = ([number, status, utilisation]) => {
    const now = floors[number];
    return html("li", {}, html("button", { class: "link", "data-floor": number }, now.name), " ",
      status ? `${STATUSES[status]}${figure(utilisation)} → ` : "new: ", verdict(now.status), figure(now.utilisation), now.waiver && ", waived");
  };
  if (!moved) return [];
  const isFailing = ([number]) => floors[number].status === "fail";
  const worstFirst = [...moved].sort((a, b) => isFailing(b) - isFailing(a));
  return [
    html("h2", {}, moved.length ? `${counted(moved.length, "floor")} changed` : "No verdict or utilisation changed"),
    html("ul", { id: "moved" }, worstFirst.slice(0, MOST_MOVED).map(line)),
    moved.length > MOST_MOVED && button(`Select all ${moved.length}`, () => selectFloors(moved.map(([number]) => number))),
  ];
}

// For slabs that are not checked themselves, but whose loads reach a floor.
function carriedForm(ids) {
  const inputs = ["use", "dead_load", "snow_load"].map((name) => [name, fieldInput(name)]);
  const apply = () => {
    const given = inputs.filter(([, input]) => input.value.trim()).map(([name, input]) => [name, typed(name, input)]);
    if (!given.length) throw new Error("Give a value first.");
    return revise({ floors: [{ ids, ...Object.fromEntries(given) }], label: `Loads on ${counted(ids.length, "other slab")}` });
  };
  const lines = inputs.map(([name, input]) => html("label", { class: "field" }, titleOf(name), input));
  return form({}, apply, lines, row(html("button", {}, `Set on ${counted(ids.length, "other slab")}`)));
}

function questionCard({ topic, field, texts, floors, clears, members, slabs: carried, confirmation }) {
  const picks = floors.map((number) => ({ id: state.data.floors[number].id, zone: "" }));
  const answer = field && fieldInput(field);
  const confirm = () => revise({ floors: confirmation, label: `Confirmed ${topic.toLowerCase()}: ${namesOf(picks)}` });
  return html("div", { class: "card question" },
    html("b", {}, topic), " · ", button(counted(floors.length, "floor"), () => selectFloors(floors), { class: "link" }),
    clears && ` · clears ${clears}`, texts.map((text) => quiet(text[0].toUpperCase() + text.slice(1))),
    topic === "Conflict" && quiet("It stays open until the model and the stated value agree. Upload the revised model below."),
    field && form({ class: "row" }, () => stateValues(picks, { [field]: typed(field, answer) }),
      confirmation.length && button("Confirm", confirm, { class: "primary" }), answer, html("button", {}, "Set")),
    carried?.length && carriedForm(carried),
    !field && members?.length && membersControls(members, counted(members.length, "element")));
}

function editsAndFiles(run) {
  const undo = ({ number, label: text }) => html("li", {}, `${text} `, button("Undo", () => revise({ undo: number }), { class: "link" }));
  const revised = html("input", { type: "file", multiple: "", "aria-label": "Revised files" });
  const file = (name) => html("li", {}, button(name, () => download(run.id, name), { class: "link" }));
  return [
    run.edits.length && [html("h2", {}, "Edits"), html("ul", { id: "edits" }, run.edits.toReversed().map(undo))],
    html("h2", {}, "Files"),
    html("ul", { id: "files" }, [...run.files, ...(run.first || run.has_view ? ["cltcheck.toml"] : [])].map(file)),
    !isOver(run) && quiet("The outputs are listed here once they are written."),
    html("h2", {}, "A revised model"),
    quiet("Choose all its models and schedules again. Your edits are kept."),
    on(revised, "change", () => revise(uploadOf([...revised.files]))),
  ];
}

function showPanel() {
  const { questions } = state.data;
  $("#open").replaceChildren(html("div", {}, fieldChoices(), whatChanged(),
    html("h2", {}, questions.length ? "Answer first" : "Nothing is assumed"), questions.map(questionCard)));
}
