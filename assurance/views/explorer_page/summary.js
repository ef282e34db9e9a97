// The verdict and the figures, as saved and now, and the defeaters that are open.
import { listOf, plural, stateWords, up } from "./display.js";
import { button, h, section } from "./dom.js";
import { explained } from "./terms.js";

const VERDICTS = { supported: "✓ SUPPORTED", not_supported: "✕ NOT SUPPORTED", unsettled: "? NOT SETTLED" };
const GAPS_NAMED = 4;

function standpoint(view) {
  if (view.fault) return "A supposed fault is never saved. The bars show what it says about the rest of the network.";
  if (!view.changes.size) return "The case as saved. Click a box, or find an objective, to try other evidence.";
  const figures = view.assessed ? "Assessed in full." : "Figures are cautious bounds.";
  return `A supposition, not evidence: ${plural(view.changes.size, "change")} not saved. ${figures} Changes are listed below the network.`;
}

// How the chance of each hidden factor's bad state moves, given the supposed fault.
function lessonOfFault(view) {
  const factors = Object.values(view.data.nodes).filter((node) => node.kind === "factor");
  const moves = factors
    .map((node) => [node, up(view.withoutFault.get(node.name)), up(view.bars.get(node.name))])
    .filter(([, was, now]) => was !== now)
    .map(([node, was, now]) => `that ${node.title.toLowerCase()} is ${stateWords(node.states[1])} from ${was} to ${now}`);
  if (!moves.length) return "Such a fault says next to nothing about how the software was built.";
  return `Such a fault says something of the process: it moves the chance ${listOf(moves)}.`;
}

function gapLinks(view) {
  const names = [...view.gaps];
  const link = (name) =>
    button(`named:${name}`, `${name} ${view.input.get(name).title}`, (event) => view.lookAt(name, event), true, "button.link");
  const rest = names.length > GAPS_NAMED && `And ${names.length - GAPS_NAMED} more below the network. `;
  return [explained(`${plural(names.length, "gap")}: `), names.slice(0, GAPS_NAMED).map(link), rest];
}

function reasons(view) {
  const { outcome, gaps, fault } = view;
  if (fault) return lessonOfFault(view);
  if (outcome.verdict === "supported") return explained("Every claim is met, and no defeater is open.");
  if (outcome.verdict === "unsettled") return "Only a full assessment can settle it.";
  const missed = outcome.claims.filter((claim) => claim.met === false).length;
  return [
    missed > 0 && explained(`${plural(missed, "claim")} not met. `),
    gaps.size > 0 && gapLinks(view),
    outcome.defeaters.length > 0 && [explained(`${plural(outcome.defeaters.length, "open defeater")}: `), outcome.defeaters[0]],
    outcome.defeaters.length > 1 && " The others are listed below the network.",
  ];
}

export function verdictPanel(view) {
  const { outcome } = view;
  const qualifiers = [...outcome.qualifiers, ...(view.changes.size ? ["on supposed evidence"] : [])];
  const panel = h(
    `div.verdict.${outcome.verdict}`,
    {},
    h("strong", { "data-figure": "verdict" }, VERDICTS[outcome.verdict]),
    " ",
    h("span.qualifiers", { "data-figure": "qualifiers" }, explained(qualifiers.join("; "))),
    h("div", { "data-figure": "reasons" }, reasons(view)),
  );
  return h("div.verdict-place", {}, panel);
}

export function figuresTable(view) {
  const { outcome, data } = view;
  const supposing = view.changes.size > 0 || view.fault;
  const mark = (met) => h(`span.met.${met}`, {}, met === null ? "?" : met ? "✓ met" : "✕ not met");
  const row = (name, label, read) => {
    const cell = (source, figure) => {
      const { reached, met } = read(source);
      const value = h("span.value", { title: reached }, reached ?? "no bound");
      return h("td", { "data-figure": figure }, h("div.cell", {}, value, reached && met !== undefined && mark(met)));
    };
    return h("tr", {}, h("th", { scope: "row" }, label), cell(data.saved, `saved ${name}`), supposing ? cell(outcome, name) : h("td"));
  };
  const claimRows = (claim, index) =>
    claim.rows.map((text, place) => {
      const label = [place === 0 && explained(`Claim ${index + 1}: `), explained(text), place === 0 && !claim.is_rate && h("span.quiet", {}, ` (${claim.basis})`)];
      return row(`${place ? "unprobed" : "claim"} ${index}`, label, ({ claims }) => claims[index].figures[place]);
    });
  return h(
    "table.figures",
    {},
    h("tr", {}, h("td"), h("th", { scope: "col" }, "As saved"), h("th", { scope: "col" }, "With your changes")),
    row("standing", "Verdict", (source) => ({ reached: VERDICTS[source.verdict].slice(2).toLowerCase() })),
    row("p_nf", explained("Chance of no fault, before tests and service (p_nf)"), (source) => ({ reached: source.p_nf })),
    row("risk", explained(`Chance of a failure in the next ${data.horizon}, at worst`), (source) => ({ reached: source.risk })),
    data.claims.map(claimRows),
  );
}

// What p_nf rests on, once the experts have given the core answers.
function basisOf({ data, outcome, fault }) {
  if (!data.summed || fault) return "";
  if (outcome.sum_leads && !outcome.missing.length) return "p_nf comes from adding up the experts' doubts, and rests on no illustrative value.";
  const source = outcome.sum_leads
    ? "p_nf comes from adding up the doubts that the experts have judged."
    : "p_nf comes from the whole network, which is worse here than the sum of the experts' doubts.";
  return outcome.missing.length ? `${source} No answer yet for ${listOf(outcome.missing, 3)}.` : source;
}

// What was said of the saved case stays in sight until a full assessment replaces it.
export function noteList(view) {
  const { outcome, data } = view;
  const carried = outcome === data.saved || view.assessed ? [] : data.saved.notes.map((text) => `As saved: ${text}`);
  const notes = [basisOf(view), ...outcome.notes, ...data.notes, ...carried].filter(Boolean);
  return [h("p.note.quiet", {}, standpoint(view)), notes.map((text) => h("p.note", {}, explained(text)))];
}

export function defeaterList(view) {
  const { gaps, outcome } = view;
  const link = (name) => button(`gap:${name}`, name, (event) => view.select(name, event), true, "button.chip.gap");
  return (
    gaps.size + outcome.defeaters.length > 0 &&
    section(
      "What blocks the verdict",
      outcome.defeaters.length > 0 && h("ul", {}, outcome.defeaters.map((text) => h("li", {}, text))),
      gaps.size > 0 && h("div.chips", {}, "Gaps:", [...gaps].map(link)),
    )
  );
}
