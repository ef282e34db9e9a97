// The words that a newcomer may not know. Each is explained where it stands, and all are listed in the panel.
import { h } from "./dom.js";

const TERMS = new Map([
  ["p_nf", "The chance that the software has no fault that can make it fail, before tests and service count."],
  ["at worst", "Whatever the size of a fault, if there is one. Tests and service count."],
  ["claim", "A figure that the case sets out to show."],
  ["margin", "How many times larger the chance of a fault could be before a claim fails. Under 1, one fails already."],
  ["pfd", "The chance of failing on one demand, such as one flight."],
  ["gap", "An objective that the level requires, and that is not fully met. It blocks the verdict."],
  ["defeater", "A known reason to doubt the argument. While it is open, it blocks the verdict."],
  ["independent", "Checked by someone other than its author."],
  ["illustrative", "Made up to show the method. No expert has judged it, and nobody has measured it."],
  ["elicited", "Judged by experts."],
  ["credit", "A choice in the case that improves its figures."],
]);
const ANY_TERM = new RegExp(`\\b(${[...TERMS.keys()].join("|")})(?=s?\\b)`);

export const meaningOf = (term) => TERMS.get(term);

// Splitting on a group leaves the terms at the odd places.
export const explained = (text) => text.split(ANY_TERM).map((part, index) => (index % 2 ? h("abbr", { title: TERMS.get(part) }, part) : part));

export const termList = () => h("dl.facts", {}, [...TERMS].map(([term, meaning]) => [h("dt", {}, term), h("dd", {}, meaning)]));
