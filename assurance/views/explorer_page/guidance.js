// How narrowly the claims hold, and what to do next, in the words of an assessment. The page never works these out.
import { button, h, section } from "./dom.js";
import { explained, termList } from "./terms.js";

// The selection for which the panel shows the next steps. No node or input has this name.
export const NEXT_STEPS = "";

// Only a kernel can assess a supposition. Until it has, what is shown is about the saved case, and says so.
function sourceOf({ data, outcome, changes, fault, assessed }) {
  if (!changes.size && !fault) return { source: data.saved, whose: "", stale: false };
  if (assessed) return { source: outcome, whose: ", with your changes", stale: false };
  return { source: data.saved, whose: ", as saved, without your changes", stale: true };
}

export function marginStrip(view) {
  const { source, whose, stale } = sourceOf(view);
  const lines = source.margin_lines.join(" ");
  return [
    h(stale ? "p.note.quiet" : "p.note", { "data-figure": "margin" }, lines && [h("b", {}, `How narrowly${whose}: `), explained(lines)]),
    button("steps", "What to do next", (event) => view.lookAt(NEXT_STEPS, event)),
  ];
}

function aboutCommands(view, stale) {
  if (!view.data.file) return "This case is in memory. CASE stands for its file, once it has one.";
  if (view.changes.size && !stale) return "Save your changes first, and run the commands in the case's folder.";
  return "Run the commands in the case's folder.";
}

export function nextSteps(view) {
  const { source, whose, stale } = sourceOf(view);
  const { claims, failure } = view.data;
  const step = ({ action, effect, command }) => h("li", {}, h("b", {}, explained(action)), " ", explained(effect), " Run ", h("code", {}, command), ".");
  const claimed = [
    failure && h("p", {}, `A failure is: ${failure}`),
    ...claims.map(({ reason }, index) => reason && h("p", {}, `Why claim ${index + 1}: ${reason}`)),
  ];
  return [
    h("h3", { key: "inspector", tabindex: -1 }, `What to do next${whose}`),
    h(stale ? "ol.steps.quiet" : "ol.steps", {}, source.steps.map(step)),
    source.steps.length > 0 && h("p.quiet", {}, aboutCommands(view, stale)),
    claimed.some(Boolean) && section("What is claimed", claimed),
    section("Terms", termList()),
  ];
}
