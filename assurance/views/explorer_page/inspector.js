// The panel for the selected node or input: its evidence, what it is worth, and its parameters.
import { control, labelOf } from "./controls.js";
import { plural, stateWords, up } from "./display.js";
import { button, h, section } from "./dom.js";
import { NEXT_STEPS, nextSteps } from "./guidance.js";
import { explained } from "./terms.js";
import { bounded, contradiction } from "./verdict.js";

const factList = (facts) =>
  facts.length > 0 && h("dl.facts", {}, facts.map(([label, text]) => [h("dt", {}, label), h("dd", {}, text)]));

const tableOf = (heads, rows) =>
  h("table.table", {}, h("tr", {}, heads.map((text) => h("th", { scope: "col" }, explained(text)))), rows);

// Each scenario is a label and the states that it sets, on top of the changes made so far.
function worth(view, scenarios) {
  const rows = scenarios.map(([label, set, current]) => {
    const states = new Map([...view.states, ...set]);
    if (contradiction(view.data, states)) return null;
    const saved = view.data.inputs.every((each) => states.get(each.name) === each.saved);
    let outcome = view.outcome;
    if (saved) outcome = view.data.saved;
    else if (view.fault || set.some(([name, state]) => view.states.get(name) !== state)) outcome = bounded(view.data, states);
    const cells = [label, outcome.p_nf, outcome.risk];
    return h(current ? "tr.current" : "tr", {}, cells.map((text) => h("td", {}, text)));
  });
  const title = "What it is worth";
  return section(view.fault ? `${title}, without the supposed fault` : title, tableOf(["", "p_nf", "Failure, at worst"], rows));
}

function parameters(view, names) {
  const entry = (name) => {
    const { value, range, meaning, origin, source, rationale } = view.data.parameters[name];
    return h(
      "div.parameter",
      {},
      h("div", {}, h("code", {}, name), " ", h("b", {}, value), range && ` (${range})`, " ", h("span.origin", {}, explained(origin))),
      h("div.quiet", {}, `${meaning[0].toUpperCase()}${meaning.slice(1)}. `, source && `${source}. `, h("i", {}, rationale)),
    );
  };
  return names.length > 0 && section("Parameters", names.map(entry));
}

// It keeps its room while there is no gap, so that a click moves no button.
const gapFlag = (view, input) => h(view.gaps.has(input.name) ? "span.flag" : "span.flag.unseen", {}, explained("gap"));

function inputRow(view, input) {
  const label = [h("b", {}, labelOf(input)), input.kind === "objective" && ` ${input.title}`];
  return h(
    `div.row.input${view.changes.has(input.name) ? ".changed" : ""}`,
    {},
    button(`input:${input.name}`, label, (event) => view.select(input.name, event), true, "button.link"),
    gapFlag(view, input),
    control(view, input),
  );
}

// Where the doubt lies, for the node that has no inputs of its own.
function largestDoubts(view) {
  const clusters = Object.values(view.data.nodes).filter((each) => each.kind === "cluster");
  const chance = (node) => view.bars.get(node.name);
  const row = (node) =>
    h(
      "tr",
      {},
      h("td", {}, button(`doubt:${node.name}`, node.title, (event) => view.select(node.name, event), true, "button.link")),
      h("td", {}, up(chance(node))),
    );
  return section("Largest doubts", tableOf(["", "Faulty"], clusters.sort((a, b) => chance(b) - chance(a)).map(row)));
}

function aboutNode(view, node) {
  const inputs = node.inputs.map((name) => view.input.get(name));
  const evidence = inputs.filter((each) => each.kind !== "feature");
  const all = (state) => evidence.map((each) => [each.name, state(each)]);
  const withheld = (input) => (input.kind === "objective" ? input.states.indexOf("open") : input.worst);
  return [
    h("p.quiet", {}, node.about),
    factList(node.facts),
    node.kind === "result" && largestDoubts(view),
    inputs.length > 0 && section("Evidence", inputs.map((input) => inputRow(view, input))),
    evidence.length > 0 &&
      worth(view, [["All at its best", all(() => 0)], ["As it is now", [], true], ["With none of it", all(withheld)]]),
  ];
}

function aboutInput(view, input) {
  const now = view.states.get(input.name);
  const meanings = (input.meanings ?? []).map((text, index) => [stateWords(input.states[index]), text]);
  const homes = Object.values(view.data.nodes).filter((node) => node.inputs.includes(input.name));
  const link = (node) => button(`home:${node.name}`, node.title, (event) => view.select(node.name, event), true, "button.link");
  return [
    h("div.setting", {}, control(view, input), gapFlag(view, input)),
    factList([...meanings, ...input.facts, ["Informs", homes.map((node, index) => [index > 0 && ", ", link(node)])]]),
    worth(view, input.states.map((state, index) => [stateWords(state), [[input.name, index]], index === now])),
  ];
}

// Only letters and digits count, so that "mcdc" finds "MC/DC", and "a75" finds "A-7.5".
const bare = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

export function matches(view) {
  const words = view.query.split(/\s+/).map(bare);
  const holding = (texts) => view.data.inputs.filter((input) => words.every((word) => texts(input).some((text) => bare(text).includes(word))));
  const homes = (input) => Object.values(view.data.nodes).filter((node) => node.inputs.includes(input.name));
  const byName = holding((input) => [input.name, input.title]);
  // If no name or title fits, the cited evidence and the titles of the boxes are searched too.
  return byName.length ? byName : holding((input) => [input.name, input.title, input.evidence ?? "", ...homes(input).map((node) => node.title)]);
}

function searchResults(view) {
  const inputs = matches(view);
  return [
    h("h3", { key: "inspector", tabindex: -1 }, `${plural(inputs.length, "result")} for “${view.query.trim()}”`),
    inputs.length ? h("div", {}, inputs.map((input) => inputRow(view, input))) : h("p.quiet", {}, "Try an objective's id, or a word of its title."),
  ];
}

export function inspector(view) {
  if (view.query.trim()) return searchResults(view);
  if (view.selected === NEXT_STEPS) return nextSteps(view);
  const input = view.input.get(view.selected);
  const thing = input ?? view.data.nodes[view.selected];
  return [
    h("h3", { key: "inspector", tabindex: -1 }, input?.kind === "objective" ? `${input.name} ${input.title}` : thing.title),
    input ? aboutInput(view, input) : aboutNode(view, thing),
    parameters(view, thing.parameters),
  ];
}
