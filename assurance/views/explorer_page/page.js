// The explorer's state, what the user can do to it, and the redraw that follows.
import { networkOf } from "./calibration.js";
import { changeList, namedChanges } from "./changes.js";
import { SIGNS } from "./controls.js";
import { listOf } from "./display.js";
import { button, fill, h } from "./dom.js";
import { drawEdges, graphColumns } from "./graph.js";
import { NEXT_STEPS, marginStrip } from "./guidance.js";
import { inspector, matches } from "./inspector.js";
import { allPresent, evaluate } from "./network.js";
import { defeaterList, figuresTable, noteList, verdictPanel } from "./summary.js";
import { explained } from "./terms.js";
import { barsOf, bounded, contradiction, gapsIn, withFault } from "./verdict.js";

const LEGEND = [
  ...Object.entries(SIGNS).map(([status, sign]) => `${sign} ${status}`),
  "Red: a gap",
  "Wavy line: changed",
  "▲ as saved",
  "Each step of a ruled bar is a factor of 10",
];

const fingerprint = (changes) => JSON.stringify(Object.entries(changes).sort());

class View {
  // `kernel` is given in a notebook. It has `changed(changes)` and `request(message)`.
  constructor(element, data, kernel) {
    Object.assign(this, { kernel, selected: NEXT_STEPS, fault: "", query: "", opened: new Set(), cited: new Map() });
    const parts = ["header.header", "div.summary", "div", "div.tools", "div.columns", "aside.inspector"];
    [this.header, this.summary, this.notes, this.tools, this.columns, this.panel] = parts.map((tag) => h(tag));
    [this.margin, this.defeaters, this.changed] = [h("div.margin"), h("div"), h("div")];
    this.summary.setAttribute("aria-live", "polite");
    this.message = h("div.message", { role: "status" });
    this.edges = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    this.edges.setAttribute("aria-hidden", true);
    this.frame = h("div.graph", {}, this.edges, this.columns);
    const legend = h("div.legend", {}, LEGEND.map((text) => h("span", {}, explained(text))));
    const lists = h("div.lists", {}, this.changed, this.defeaters);
    const body = h("div.body", {}, h("div.network", {}, legend, this.frame, lists), this.panel);
    // JupyterLab would otherwise take keys for its own shortcuts, and dollar signs for mathematics.
    const attributes = { "data-lm-suppress-shortcuts": true, onkeydown: (event) => this.key(event) };
    this.strip = h("div.notes", {}, this.message, this.notes);
    // The buttons come first, since a save can change the height of what follows.
    this.root = h("div.explorer", attributes, h("div.top", {}, this.header, this.tools), this.summary, this.strip, this.margin, body);
    this.root.classList.add("mathjax_ignore");
    element.append(this.root);
    this.load(data, {});
    this.resizing = new ResizeObserver(() => drawEdges(this.edges, this.frame, this));
    this.resizing.observe(this.frame);
  }

  // `changes` and `answer` are in the form that the kernel holds them.
  load(data, changes, answer = {}) {
    this.data = data;
    this.input = new Map(data.inputs.map((each) => [each.name, each]));
    this.savedStates = new Map(data.inputs.map((each) => [each.name, each.saved]));
    this.changes = new Map(Object.entries(changes).map(([name, [, next]]) => [name, this.input.get(name).states.indexOf(next)]));
    Object.assign(this, { history: [], kernelAnswer: answer, listed: new Set() });
    if (!this.input.has(this.selected) && !Object.hasOwn(data.nodes, this.selected)) this.selected = NEXT_STEPS;
    fill(this.header, h("h2", { title: data.name }, data.name), h("span.quiet", { title: data.model_note }, data.about));
    // Room for the notes is set now, so that a note that a click brings moves nothing.
    const notes = data.notes.length + data.saved.notes.length + data.blockers.unsettled.length + (data.summed ? 1 : 0);
    this.strip.style.setProperty("--lines", Math.min(2 + notes, 5));
    this.draw();
  }

  // Offers again the changes of a save that had no answer, unless the files have changed the same inputs.
  restore({ changes, cited }) {
    const savedState = (name) => this.input.get(name)?.states[this.input.get(name).saved];
    const unsaved = Object.entries(changes).filter(([name, [, next]]) => savedState(name) !== next);
    const kept = unsaved.filter(([name, [old, next]]) => savedState(name) === old && this.input.get(name).states.includes(next));
    const lost = unsaved.filter((each) => !kept.includes(each)).map(([name]) => name);
    if (!unsaved.length) return;
    this.cited = new Map(Object.entries(cited));
    this.step(new Map(kept.map(([name, [, next]]) => [name, this.input.get(name).states.indexOf(next)])), "");
    const back = kept.length ? "The changes of a save that did not go through are back. Save them again. " : "";
    this.say(lost.length ? `${back}The files have changed ${listOf(lost)}, so your change to it was dropped.` : back, true);
  }

  set(name, state, focus) {
    if (state === this.states.get(name)) return;
    const problem = contradiction(this.data, new Map(this.states).set(name, state));
    if (problem) return this.say(problem, true);
    const changes = new Map(this.changes).set(name, state);
    if (state === this.savedStates.get(name)) changes.delete(name);
    this.step(changes, this.fault, focus);
  }

  step(changes, fault, focus) {
    this.history.push([this.changes, this.fault, new Map(this.cited)]);
    this.become(changes, fault, focus);
  }

  undo() {
    if (!this.history.length) return;
    const [changes, fault, cited] = this.history.pop();
    // Text that was typed since stays, and text comes back only with the change that it was typed for.
    this.cited = new Map([...cited, ...this.cited]);
    this.become(changes, fault);
  }

  become(changes, fault, focus) {
    Object.assign(this, { changes, fault });
    this.say("");
    this.draw(focus);
    this.kernel?.changed(namedChanges(this));
  }

  // From the keyboard, the focus follows into the panel, and Escape brings it back.
  select(name, event) {
    const from = event.target.closest("[data-key]");
    if (from && !this.panel.contains(from)) this.cameFrom = from.dataset.key;
    Object.assign(this, { selected: name, query: "" });
    this.draw(event.detail === 0 || this.panel.contains(from) ? "inspector" : undefined);
    this.panel.scrollTop = 0;
  }

  // For a link above the network. In a notebook the panel may be below the window's edge.
  lookAt(name, event) {
    this.select(name, event);
    this.keyed("inspector").scrollIntoView({ block: "nearest" });
  }

  search(query) {
    this.query = query;
    fill(this.panel, inspector(this));
    this.panel.scrollTop = 0;
  }

  reset() {
    this.listed.clear();
    this.step(new Map(), "");
  }

  toggle(name) {
    if (!this.opened.delete(name)) this.opened.add(name);
    this.draw();
  }

  key(event) {
    if (event.target.matches("input, textarea")) return;
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) this.undo();
    else if (event.key === "Escape") this.keyed(this.cameFrom)?.focus();
    else return;
    event.preventDefault();
  }

  say(text, problem = false) {
    fill(this.message, text && h(problem ? "p.note.problem" : "p.note", {}, text));
    if (text) this.strip.scrollTop = 0;
  }

  keyed(key) {
    return [...this.root.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key);
  }

  // The nodes that a fault can be supposed in.
  places() {
    const present = this.data.wiring.clusters.filter((each) => allPresent(each.needs, this.states));
    return ["fault_free", ...present.map((each) => each.name), "argument"];
  }

  work() {
    const { data, kernelAnswer } = this;
    this.states = new Map([...this.savedStates, ...this.changes]);
    if (!this.places().includes(this.fault)) this.fault = "";
    for (const name of this.cited.keys()) if (!this.changes.has(name)) this.cited.delete(name);
    for (const name of this.changes.keys()) this.listed.add(name);
    this.gaps = gapsIn(data, this.states);
    this.assessed = !this.fault && kernelAnswer.changes && fingerprint(kernelAnswer.changes) === fingerprint(namedChanges(this));
    if (this.fault) this.outcome = withFault(data);
    else if (!this.changes.size) this.outcome = data.saved;
    else this.outcome = this.assessed ? kernelAnswer.outcome : bounded(data, this.states);
    if (this.fault) {
      // Only the network can reason backwards, so it is compared with itself.
      const onNetwork = (states, fault) => evaluate(networkOf(data.wiring), states, fault).chances;
      [this.bars, this.withoutFault, this.before] = [onNetwork(this.states, this.fault), onNetwork(this.states), onNetwork(this.savedStates)];
    } else {
      [this.bars, this.before] = [barsOf(data, this.states), barsOf(data, this.savedStates)];
    }
  }

  toolbar() {
    const words = (name) => (name === "fault_free" ? "anywhere" : `in ${this.data.nodes[name].title}`);
    const option = (value, text) => h("option", { value, selected: value === this.fault ? "" : null }, text);
    const chooser = { key: "fault", onchange: (event) => this.step(this.changes, event.target.value) };
    const save = () => this.kernel.request({ do: "save", changes: namedChanges(this), cited: Object.fromEntries(this.cited) });
    const finder = {
      key: "search",
      type: "search",
      placeholder: "Find an objective",
      "aria-label": "Find an objective",
      value: this.query,
      oninput: (event) => this.search(event.target.value),
      onkeydown: (event) => {
        const [first] = event.key === "Enter" && this.query.trim() ? matches(this) : [];
        if (first) this.select(first.name, event);
      },
    };
    return [
      h("input", finder),
      h("label", {}, "Suppose a fault ", h("select", chooser, option("", "nowhere"), this.places().map((name) => option(name, words(name))))),
      button("undo", "Undo", () => this.undo(), this.history.length > 0),
      button("reset", "Reset", () => this.reset(), this.changes.size > 0 || Boolean(this.fault)),
      this.kernel && button("refresh", "Read the case again", () => this.kernel.request({ do: "refresh" })),
      this.kernel && this.data.file && button("save", "Save to the case", save, this.changes.size > 0, "button.button.primary"),
    ];
  }

  answered(answer) {
    this.kernelAnswer = answer;
    this.draw();
  }

  draw(focus) {
    const active = this.root.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
    // If the page got shorter while it is scrolled to its end, everything would slide under the pointer.
    this.root.style.minHeight = `${this.root.offsetHeight}px`;
    this.work();
    fill(this.summary, verdictPanel(this), figuresTable(this));
    fill(this.notes, noteList(this));
    fill(this.margin, marginStrip(this));
    fill(this.defeaters, defeaterList(this));
    fill(this.tools, this.toolbar());
    fill(this.columns, graphColumns(this));
    fill(this.changed, changeList(this));
    fill(this.panel, inspector(this));
    drawEdges(this.edges, this.frame, this);
    if (focus ?? active) (this.keyed(focus ?? active) ?? this.keyed("undo")).focus({ preventScroll: !focus });
  }
}

export function mount(element, data, kernel = null) {
  return new View(element, data, kernel);
}
