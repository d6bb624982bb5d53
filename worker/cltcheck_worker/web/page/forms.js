// Controls. What they do is tried, and a refusal is shown.
const on = (node, kind, act) => (node.addEventListener(kind, (event) => attempt(() => act(event))), node);
const button = (text, act, more = {}) => on(html("button", { type: "button", ...more }, text), "click", act);
const submit = (text) => html("button", { class: "primary" }, text);
const form = (attributes, act, ...children) => on(html("form", attributes, children), "submit", act);
const row = (...children) => html("div", { class: "row" }, children);
const quiet = (...children) => html("p", { class: "quiet" }, children);
const choice = (name, options) =>
  html("select", { "aria-label": name }, options.map(([value, text]) => html("option", { value }, text)));
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const titleOf = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
const STATUSES = { pass: "✓ pass", pass_assumed: "≈ pass, assumed", fail: "✕ fail", not_checked: "? not checked" };
const verdict = (status, before = "") => html("span", { class: `badge ${status}` }, before + STATUSES[status]);

function fieldInput(name, value = "") {
  const { meaning, example } = state.data.fields[name];
  return html("input", { "aria-label": titleOf(name), title: meaning, placeholder: `such as ${example}`, list: `choices-${name}`, value });
}

const fieldChoices = () =>
  Object.entries(state.data.fields).map(([name, { choices }]) =>
    html("datalist", { id: `choices-${name}` }, choices.map((value) => html("option", { value }))));

// A bare number is given the unit that the page shows.
function typed(name, input) {
  const [text, { unit }] = [input.value.trim(), state.data.fields[name]];
  if (!text) throw new Error(`Give a value for ${titleOf(name).toLowerCase()}.`);
  return !Number.isFinite(Number(text)) ? text : unit ? `${text} ${unit}` : Number(text);
}
