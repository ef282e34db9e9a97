// The network as boxes with bars, in the columns that Python gives, and the edges between them.
import { SIGNS, labelOf, statusOf } from "./controls.js";
import { chanceDown, plural, stateWords, up } from "./display.js";
import { fill, h } from "./dom.js";

const DECADES = 4;
const onLogScale = (chance) => (chance > 0 ? Math.max(1 + Math.log10(chance) / DECADES, 0.01) : 0);

// One state's bar. `read` gives its chance and its text from an answer of the network.
function bar(view, name, label, read, kind) {
  const [[chance, text], [was, wasText]] = [read(view.answer), read(view.before)];
  const percent = (value) => `${(100 * (kind === "doubt" ? onLogScale(value) : value)).toFixed(1)}%`;
  const moved = text !== wasText;
  return h(
    "div.state",
    { "data-bar": `${name}:${label}` },
    h("span.label", {}, stateWords(label)),
    h("span.figure", {}, h("span.was", {}, moved && `${wasText} → `), h("b", {}, text)),
    h(
      `div.bar.${kind}`,
      { role: "meter", "aria-label": stateWords(label), "aria-valuemax": 1, "aria-valuenow": chance, "aria-valuetext": text },
      h("span.fill", { style: `width:${percent(chance)}` }),
      moved && h("span.mark", { style: `left:${percent(was)}` }),
    ),
  );
}

function bars(view, node) {
  const bad = ({ chances }) => [chances.get(node.name), up(chances.get(node.name))];
  const good = ({ chances }) => [1 - chances.get(node.name), chanceDown(1 - chances.get(node.name), chances.get(node.name))];
  if (node.kind === "factor") {
    return [bar(view, node.name, node.states[0], good, "good"), bar(view, node.name, node.states[1], bad, "bad")];
  }
  const free = ({ pNf, doubt }) => [pNf, chanceDown(pNf, doubt)];
  return [node.kind === "result" && bar(view, node.name, "yes", free, "good"), bar(view, node.name, node.kind === "result" ? "no" : "faulty", bad, "doubt")];
}

function chip(view, node, input) {
  const state = input.states[view.states.get(input.name)];
  const gap = view.gaps.has(input.name);
  const changed = view.changes.has(input.name);
  const key = `chip:${node.name}:${input.name}`;
  return h(
    `button.chip${gap ? ".gap" : ""}${changed ? ".changed" : ""}`,
    {
      type: "button",
      key,
      title: input.title,
      "aria-label": `${labelOf(input)}: ${stateWords(state)}${gap ? ", a gap" : ""}${changed ? ", changed" : ""}`,
      "aria-pressed": view.selected === input.name,
      onclick: (event) => view.select(input.name, event),
    },
    input.kind === "objective" ? `${SIGNS[statusOf(state)]} ${input.name}` : `${input.title}: ${stateWords(state)}`,
  );
}

function box(view, node) {
  const open = view.opened.has(node.name);
  const gaps = node.inputs.filter((name) => view.gaps.has(name)).length;
  const flags = [view.fault === node.name && "fault supposed", gaps > 0 && plural(gaps, "gap")].filter(Boolean);
  const opener = {
    type: "button",
    key: `open:${node.name}`,
    "aria-expanded": open,
    "aria-label": `${plural(node.inputs.length, "input")} of ${node.title}`,
    onclick: () => view.toggle(node.name),
  };
  const title = { type: "button", key: `node:${node.name}`, "aria-pressed": view.selected === node.name };
  return h(
    `div.node.${node.kind}${view.selected === node.name ? ".selected" : ""}`,
    {
      "data-node": node.name,
      onclick: (event) => event.target.closest(".bx-chip, .bx-opener") || view.select(node.name, event),
    },
    h(
      "div.head",
      {},
      h("button.title", title, node.title),
      h("span.flags", {}, flags.map((text) => h("span.flag", {}, text))),
      node.inputs.length > 0 && h("button.opener", opener, `${node.inputs.length} ${open ? "▾" : "▸"}`),
    ),
    bars(view, node),
    open && h("div.chips", {}, node.inputs.map((name) => chip(view, node, view.input.get(name)))),
  );
}

export function graphColumns(view) {
  return view.data.columns.map((names) => h("div.column", {}, names.map((name) => box(view, view.data.nodes[name]))));
}

// The boxes are laid out by the browser, so the edges are drawn from where they came to be.
export function drawEdges(svg, frame, view) {
  const origin = frame.getBoundingClientRect();
  const places = new Map();
  for (const element of frame.querySelectorAll("[data-node]")) {
    const { left, right, top, height } = element.getBoundingClientRect();
    const y = top - origin.top + Math.min(height / 2, 36);
    places.set(element.dataset.node, { left: left - origin.left, right: right - origin.left, y });
  }
  const path = (d, name) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", "path");
    element.setAttribute("d", d);
    element.setAttribute("class", name);
    return element;
  };
  const paths = view.data.edges.flatMap((edge) => {
    const [from, to] = edge.map((name) => places.get(name));
    const within = from.left === to.left;
    const [start, end, y] = [within ? from.left : from.right, to.left - 6, to.y];
    const bend = within ? start - 22 : (start + end) / 2;
    const near = edge.includes(view.selected) ? " bx-near" : "";
    return [
      path(`M${start},${from.y} C${bend},${from.y} ${bend},${y} ${end},${y}`, `bx-edge${near}`),
      path(`M${end},${y - 3.5} l6,3.5 l-6,3.5 z`, `bx-arrow${near}`),
    ];
  });
  // Those of the selected node go on top.
  fill(svg, paths.sort((a, b) => a.classList.length - b.classList.length));
}
