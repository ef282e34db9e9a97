// The verdict and the figures, as saved and now, and the defeaters that are open.
import { plural } from "./display.js";
import { button, h, section } from "./dom.js";

const VERDICTS = { supported: "✓ SUPPORTED", not_supported: "✕ NOT SUPPORTED", unsettled: "? NOT SETTLED" };

function standpoint(view) {
  if (view.fault) return "A supposed fault is never saved. The bars show what it says about the rest of the network.";
  if (!view.changes.size) return "The case as saved, with the figures of its assessment.";
  const figures = view.assessed ? "Assessed in full." : view.outcome.network_risk ? "Figures are cautious bounds." : "";
  return `A supposition, not evidence: ${plural(view.changes.size, "change")} not saved. ${figures}`;
}

function reasons({ outcome, gaps, fault }) {
  if (fault) return "Software with a known fault is not fault-free.";
  if (outcome.verdict === "supported") return "Every claim is met, and no defeater is open.";
  if (outcome.verdict === "unsettled") return "Only a full assessment can settle it.";
  const counts = [
    [outcome.claims.filter((claim) => claim.met === false).length, "claim", " not met"],
    [gaps.size, "gap", ""],
    [outcome.defeaters.length, gaps.size ? "other open defeater" : "open defeater", ""],
  ];
  return counts.filter(([number]) => number).map(([number, noun, rest]) => plural(number, noun) + rest).join(", ").replace(/.$/, "$&.");
}

export function verdictPanel(view) {
  const { outcome } = view;
  const qualifiers = [...outcome.qualifiers, ...(view.changes.size ? ["on supposed evidence"] : [])];
  return h(
    `div.verdict.${outcome.verdict}`,
    {},
    h("strong", { "data-figure": "verdict" }, VERDICTS[outcome.verdict]),
    h("div.qualifiers", { "data-figure": "qualifiers" }, qualifiers.join("; ")),
    h("div", {}, reasons(view)),
  );
}

export function figuresTable(view) {
  const { outcome, data } = view;
  const supposing = view.changes.size > 0 || view.fault;
  const blank = view.fault ? "no bound" : "not known";
  const mark = (met) => h(`span.met.${met}`, {}, met === null ? "?" : met ? "✓ met" : "✕ not met");
  const row = (name, label, read) => {
    const cell = (source, figure) => {
      const [text, met] = read(source);
      return h("td", { "data-figure": figure }, h("span.value", {}, text ?? blank), " ", (text ? met !== undefined : met === false) && mark(met));
    };
    return h("tr", {}, h("th", { scope: "row" }, label), cell(data.saved, `saved ${name}`), supposing ? cell(outcome, name) : h("td"));
  };
  return h(
    "table.figures",
    {},
    h("tr", {}, h("td"), h("th", { scope: "col" }, "As saved"), h("th", { scope: "col" }, "Supposed")),
    row("standing", "Verdict", (source) => [VERDICTS[source.verdict].slice(2).toLowerCase()]),
    row("p_nf", "Prior p_nf", (source) => [source.p_nf]),
    row("risk", `Risk at worst in the next ${data.horizon}`, (source) => [source.risk]),
    data.claims.map((claim, index) =>
      row(`claim ${index}`, [claim.text, h("span.quiet", {}, ` (${claim.basis})`)], ({ claims }) => [claims[index].reached, claims[index].met]),
    ),
    data.aside && [
      row("network risk", "Risk at worst on the whole network, with illustrative values", (source) => [source.network_risk]),
      data.claims.map((_, index) =>
        row(`network claim ${index}`, `Claim ${index + 1} on the whole network`, ({ network_claims: own }) => [own[index].reached, own[index].met]),
      ),
    ],
  );
}

// What was said of the saved case stays in sight until a full assessment replaces it.
export function noteList(view) {
  const { outcome, data } = view;
  const carried = outcome === data.saved || view.assessed ? [] : data.saved.notes.map((text) => `As saved: ${text}`);
  const notes = [...data.notes, ...outcome.notes, ...carried].map((text) => h("p.note", {}, text));
  return [h("p.note.quiet", {}, standpoint(view)), notes];
}

export function defeaterList(view) {
  const { gaps, outcome } = view;
  const link = (name) => button(`gap:${name}`, name, (event) => view.select(name, event), true, "button.chip.gap");
  return (
    gaps.size + outcome.defeaters.length > 0 &&
    section(
      "Open defeaters",
      outcome.defeaters.length > 0 && h("ul", {}, outcome.defeaters.map((text) => h("li", {}, text))),
      gaps.size > 0 && h("div.chips", {}, "Gaps:", [...gaps].map(link)),
    )
  );
}
