// Building elements. Strings become text nodes, so nothing from a model is ever read as markup.
const $ = (selector) => document.querySelector(selector);
const $$ = (selector) => [...document.querySelectorAll(selector)];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(3).filter((child) => child));
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS($(".defs").namespaceURI, tag), attributes, children);
const stroke = (d, kind = "line", more = {}) => svg("path", { d, class: kind, ...more });
const label = (x, y, text, anchor = "middle") => svg("text", { x, y, "text-anchor": anchor }, text);
const sketch = (width, height, title, ...parts) =>
  svg("svg", { class: "sketch", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title }, parts);
