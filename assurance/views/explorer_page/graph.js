// The network as boxes with bars, in the columns that Python gives, and the edges between them.
import { SIGNS, labelOf, statusOf } from "./controls.js";
import { chanceDown, plural, stateWords, up } from "./display.js";
import { fill, h } from "./dom.js";

const DECADES = 4;
const onLogScale = (chance) => (chance > 0 ? Math.max(1 + Math.log10(chance) / DECADES, 0.01) : 0);

// One state's bar. `now` and `before` each have a chance and its text.
function bar(name, label, [chance, text], [was, wasText], kind) {
  const percent = (value) => `${(100 * (kind === "doubt" ? onLogScale(value) : value)).toFixed(1)}%`;
  const words = label === "p_nf" ? label : stateWords(label);
  const moved = text !== wasText;
  return h(
    "div.state",
    { "data-bar": `${name}:${label}` },
    h("span.label", {}, words),
    h("span.figure", {}, h("span.was", {}, moved && `${wasText} → `), h("b", {}, text)),
    h(
      `div.bar.${kind}`,
      { role: "meter", "aria-label": words, "aria-valuemax": 1, "aria-valuenow": chance, "aria-valuetext": text },
      h("span.fill", { style: `width:${percent(chance)}` }),
      moved && h("span.mark", { style: `left:${percent(was)}` }),
    ),
  );
}

function bars(view, node) {
  if (node.kind === "result") {
    // It is the headline's own p_nf, so that the page shows no other.
    const free = ({ p_nf: text, doubt }) => [1 - doubt, text];
    return bar(node.name, "p_nf", free(view.outcome), free(view.data.saved), "good");
  }
  const chances = [view.bars.get(node.name), view.before.get(node.name)];
  const bad = chances.map((chance) => [chance, up(chance)]);
  if (node.kind !== "factor") return bar(node.name, "faulty", ...bad, "doubt");
  const good = chances.map((chance) => [1 - chance, chanceDown(1 - chance, chance)]);
  return [bar(node.name, node.states[0], ...good, "good"), bar(node.name, node.states[1], ...bad, "bad")];
}

function chip(view, node, input) {
  const state = input.states[view.states.get(input.name)];
  const gap = view.gaps.has(input.name);
  const changed = view.changes.has(input.name);
  const key = `chip:${node.name}:${input.name}`;
  return h(
    `button.chip.${input.kind}${gap ? ".gap" : ""}${changed ? ".changed" : ""}`,
    {
      type: "button",
      key,
      title: input.title,
      "aria-label": `${labelOf(input)}: ${stateWords(state)}${gap ? ", a gap" : ""}${changed ? ", changed" : ""}`,
      "aria-pressed": view.selected === input.name,
      onclick: (event) => view.select(input.name, event),
    },
    input.kind === "objective" ? [h("span.sign", {}, SIGNS[statusOf(state)]), input.name] : [h("span.label", {}, input.title), stateWords(state)],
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
      node.inputs.length > 0 && h("button.opener", opener, plural(node.inputs.length, "input"), h("span.sign", {}, open ? "▾" : "▸")),
    ),
    bars(view, node),
    open && h("div.chips", {}, node.inputs.map((name) => chip(view, node, view.input.get(name)))),
  );
}

export function graphColumns(view) {
  // Each box has a slot of its own, which only grows downward, so that opening a box does not move it.
  const most = Math.max(...view.data.columns.map((names) => names.length));
  const slot = (name) => h("div.slot", {}, box(view, view.data.nodes[name]));
  return view.data.columns.map((names) => h("div.column", { style: `--rows:${most / names.length}` }, names.map(slot)));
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
