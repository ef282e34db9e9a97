// From the evidence to cautious figures and a verdict, by looking up Python's tables.
import { networkOf } from "./calibration.js";
import { chanceDown, reached, upWithin, up } from "./display.js";
import { FAILED, allPresent, evaluate } from "./network.js";
import { sumOf } from "./summed.js";
import { cautiousOnNetwork, cautiousOnSum } from "./uncertainty.js";

// The first place whose knot is at least the value; the length of the list if there is none.
function nextKnot(knots, value) {
  let [low, high] = [0, knots.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (knots[middle] >= value) high = middle;
    else low = middle + 1;
  }
  return low;
}

// `point` has the log odds of a fault, and the chance of weak tests. Without that chance, the worst one is taken.
// `back` steps toward lower odds, and gives undefined before the first knot. Past the last one lies the value for a p_nf of 0.
function lookUp(bounds, table, point, back = 0) {
  const place = nextKnot(bounds.grids[table.grid], point.odds) - back;
  const all = table.cells.length === 1 || point.weak === undefined;
  const values = (all ? table.cells : [table.cells[nextKnot(bounds.weak, point.weak)]]).map((cell) => cell[place]);
  return values[0] === undefined ? undefined : Math.max(...values);
}

const isWaived = (input, states) =>
  input.waivers.some((waiver) => waiver.every((features) => !allPresent(features, states)));

export function gapsIn(data, states) {
  const isGap = (input) =>
    isWaived(input, states) ? states.get(input.name) === FAILED : input.gaps[states.get(input.name)];
  return new Set(data.inputs.filter((each) => each.kind === "objective" && isGap(each)).map((each) => each.name));
}

// Why no case can state this evidence, or "".
export function contradiction(data, states) {
  const failed = data.inputs.find((each) => states.get(each.name) === FAILED && isWaived(each, states));
  if (failed) return `${failed.name} cannot have failed while its feature is absent.`;
  const gone = data.wiring.clusters.some((each) => each.found && !allPresent(each.needs, states));
  return gone ? "The case records a fault in this feature, so it cannot be absent." : "";
}

// In the form of `data.saved`. The figures stay null only with a supposed fault.
function withoutFigures(data, verdict, missing) {
  const claims = data.claims.map(({ rows }) => ({ figures: rows.map(() => ({ reached: null, met: null })), met: null }));
  const qualifiers = [...(missing.length ? data.marks.missing : data.marks.complete)];
  const figures = { p_nf: null, doubt: null, risk: null, sum_leads: false };
  return { verdict, qualifiers, ...figures, missing, claims, defeaters: data.blockers.fixed, notes: [] };
}

// The bars are then the whole network's, so they carry its mark.
export function withFault(data) {
  const outcome = withoutFigures(data, "not_supported", []);
  return { ...outcome, qualifiers: [...data.marks.missing, "with a supposed fault"], p_nf: "0", doubt: 1 };
}

// A claim must hold on the network too, which can be the worse where the headline has a table of its own.
function riskIn(bounds, table, { network, headline }, back = 0) {
  const at = (own, point) => lookUp(bounds, own, point, back) ?? 1;
  return table.any_tests ? Math.max(at(table, network), at(table.any_tests, headline)) : at(table, headline);
}

function judgedClaim(bounds, claim, index, points) {
  const tables = claim.is_rate ? bounds.rate : [bounds.claims[index]];
  const figures = tables.map((table, place) => {
    const limit = claim.limits[place];
    const [most, least] = [riskIn(bounds, table, points), riskIn(bounds, table, points, 1)];
    const text = claim.is_rate ? upWithin(most, limit) : reached(most, limit);
    return { reached: text, met: most <= limit || (least <= limit ? null : false) };
  });
  const missed = figures.some((each) => each.met === false);
  return { figures, met: figures.every((each) => each.met) || (missed ? false : null) };
}

// Where the evidence lies in the tables: on the network, and in the headline.
function pointsOf(data, states) {
  const base = evaluate(networkOf(data.wiring), states);
  const sum = data.summed && sumOf(data.summed, states);
  let [network, summed] = [base, sum?.odds];
  if (data.uncertainty) {
    // An earlier system earns least where faulty software was likeliest to last. The sum allows for any tests.
    const cell = nextKnot(data.bounds.weak, base.weak);
    const lasted = data.uncertainty.earlier.map((each) => (sum ? Math.max(...each.lasted) : each.lasted[cell]));
    network = { ...base, odds: cautiousOnNetwork(data, states, base.odds, lasted) };
    summed = sum && cautiousOnSum(data, states, sum.odds, lasted);
  }
  // With the core answers, the headline is the worse of the two, with the tests at their worst.
  const headline = sum ? { odds: Math.max(network.odds, summed) } : network;
  return { network, headline, missing: sum?.missing ?? [], sumLeads: Boolean(sum) && summed >= network.odds - 1e-9 };
}

export function bounded(data, states) {
  const { bounds, blockers } = data;
  const { network, headline, missing, sumLeads } = pointsOf(data, states);
  const outcome = withoutFigures(data, "unsettled", missing);
  outcome.sum_leads = sumLeads;
  outcome.notes.push(...blockers.unsettled);
  const odds = lookUp(bounds, bounds.odds, headline);
  outcome.doubt = 1 / (1 + Math.exp(-odds));
  outcome.p_nf = chanceDown(1 / (1 + Math.exp(odds)), outcome.doubt);
  outcome.risk = up(lookUp(bounds, bounds.risk, headline));
  outcome.claims = data.claims.map((claim, index) => judgedClaim(bounds, claim, index, { network, headline }));
  if (outcome.claims.some((claim) => claim.met === null)) outcome.notes.push("A claim is too close to its limit for this page.");

  const holds = (entry) => entry.some(([name, listed]) => listed.includes(states.get(name)));
  const inTable = (rule) => (rule.network_only ? [network] : [network, headline]).some((point) => lookUp(bounds, bounds.objections[rule.id], point));
  const raised = blockers.rules.filter((rule) => rule.when.every(holds) && (!rule.tabled || inTable(rule)));
  outcome.defeaters = [...blockers.fixed, ...raised.map((rule) => rule.text)];

  const blocked = outcome.defeaters.length || gapsIn(data, states).size || !data.claims.length;
  if (blocked || outcome.claims.some((claim) => claim.met === false)) {
    outcome.verdict = "not_supported";
  } else if (!blockers.unsettled.length && outcome.claims.every((claim) => claim.met)) {
    outcome.verdict = "supported";
    const credit = data.inputs.some((each) => each.credits?.includes(states.get(each.name)));
    if (data.credited || credit) outcome.qualifiers.push("perhaps hanging on credits or resolved defeaters");
  }
  return outcome;
}

// The doubts that the bars show. Like p_nf, each is the worse of the network's and the sum's.
export function barsOf(data, states) {
  const { chances } = evaluate(networkOf(data.wiring), states);
  for (const [name, doubt] of data.summed ? sumOf(data.summed, states).clusters : []) {
    chances.set(name, Math.max(chances.get(name), doubt));
  }
  return chances;
}
