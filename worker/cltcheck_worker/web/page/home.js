// The first screen: a new run, and the earlier ones.
const isOver = (run) => ["done", "failed", "cancelled"].includes(run.state);
const localTime = (time) => (time ? new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }) : "");

function progressOf(run) {
  if (run.state === "scheduled") return `scheduled for ${localTime(run.due)}`;
  const floors = run.state === "checking" && run.floors ? `: ${run.floors_done} of ${run.floors}` : "";
  return (run.step || run.state) + floors + (run.error ? `. ${run.error}` : "");
}

function controlsOf(run) {
  const act = (text, verb) => button(text, () => ask(ofRun(run.id, verb), {}));
  return [
    run.state === "scheduled" && act("Start now", "resume"),
    !isOver(run) && act("Cancel", "cancel"),
    isOver(run) && run.state !== "done" && act("Resume", "resume"),
  ];
}

function newRun() {
  let files = [];
  const names = html("b");
  const add = (more) => {
    files = [...files.filter((old) => ![...more].some((file) => file.name === old.name)), ...more];
    names.textContent = files.map((file) => file.name).join(", ");
  };
  const input = on(html("input", { type: "file", multiple: "", "aria-label": "Files" }), "change", () => add(input.files));
  const drop = html("label", { id: "drop" },
    html("p", {}, "Drop models, schedules and a project file here. They are checked together, as one building."),
    quiet(`${service.suffixes.join(" ")} .toml, up to ${service.largest / 1e6} MB in all`), names, input);
  drop.addEventListener("dragover", (event) => event.preventDefault());
  drop.addEventListener("drop", (event) => (event.preventDefault(), add(event.dataTransfer.files)));
  const code = choice("Code", [["", "Code of the project file, or Eurocode 5"], ...Object.entries(service.codes)]);
  const annex = choice("Annex", [["", "Annex of the project file, or none"], ...service.annexes.map((name) => [name, `Annex ${name}`])]);
  const time = html("input", { type: "time", value: "22:00", "aria-label": "Time, by the server's clock" });
  const start = async (at) => {
    const upload = uploadOf(files);
    Object.entries({ code: code.value, annex: annex.value, at }).forEach((entry) => upload.append(...entry));
    $("#progress").value = "uploading";
    const { id } = await ask("runs", upload).finally(() => ($("#progress").value = ""));
    if (at) clear();
    else go({ run: id });
  };
  const clear = () => ((files = []), (input.value = ""), add([]));
  return form({}, () => start(""), drop,
    row(code, annex), row(submit("Check now"), button("Check tonight at", () => start(time.value)), time, button("Clear", clear)));
}

// A run with its revisions takes one row, which shows the latest.
function runRows(runs) {
  const lines = new Map();
  for (const run of runs) lines.set(run.first ?? run.id, [...(lines.get(run.first ?? run.id) ?? []), run]);
  const inOrder = (a, b) => a.id.localeCompare(b.id, undefined, { numeric: true });
  const changesOf = (run) => run.changes && (Object.entries(run.changes).map(([kind, n]) => `${n} ${kind}`).join(", ") || "no floor got worse or was fixed");
  return [...lines].reverse().map(([line, all]) => {
    const run = all.sort(inOrder).at(-1);
    return [
      html("a", { href: `#${new URLSearchParams({ run: line })}` }, run.inputs.join(", ") || line),
      localTime(run.submitted),
      progressOf(run),
      row(Object.keys(STATUSES).map((status) => run.statuses[status] && verdict(status, `${run.statuses[status]} `))),
      [run.label && html("div", {}, run.label), changesOf(run)],
      row(controlsOf(run)),
    ];
  });
}

async function showHome(isCurrent) {
  const earlier = html("div", { id: "runs" });
  $("#content").replaceChildren(html("main", {}, html("h1", {}, "Check CLT floors"), newRun(), html("h2", {}, "Runs"), earlier));
  for (let last; isCurrent(); await pause(1000)) {
    const { runs, notices } = await ask("runs");
    if (last === (last = JSON.stringify([runs, notices]))) continue;
    const headers = ["Inputs", "Submitted", "State", "Floors", "Since the run before", ""];
    earlier.replaceChildren(list(notices) || "", table(headers, runRows(runs)) || quiet("None yet."));
  }
}
