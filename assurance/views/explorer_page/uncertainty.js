// The cautious log odds of a fault that the headline takes if p_nf is uncertain, as in assurance/assessment/prior.py.
// A spread is piecewise linear in a normal score, through its `scores` and `values` and beyond them.
import { calibrated } from "./calibration.js";
import { evaluate, total } from "./network.js";
import { sumOf } from "./summed.js";

const GRID_NODES = 4001;
// More than the difference that rounding makes between these sums and Python's.
const SPREAD_NOISE = 1e-9;

const logExpit = (odds) => Math.min(odds, 0) - Math.log1p(Math.exp(-Math.abs(odds)));

function logSum(logs) {
  const most = Math.max(...logs);
  return most + Math.log(total(logs.map((each) => Math.exp(each - most))));
}

function spreadAt({ scores, values }, score) {
  let piece = 0;
  while (piece < scores.length - 2 && scores[piece + 1] < score) piece += 1;
  return values[piece] + ((values[piece + 1] - values[piece]) * (score - scores[piece])) / (scores[piece + 1] - scores[piece]);
}

// With a heavier tail beyond the 95% point.
function widened(spread, edge) {
  const scores = [-8, ...spread.scores, 8];
  const slope = (spreadAt(spread, edge) - spreadAt(spread, -edge)) / edge;
  const line = (score) => (score > edge ? spreadAt(spread, edge) + slope * (score - edge) : -Infinity);
  return { scores, values: scores.map((score) => Math.max(spreadAt(spread, score), line(score))) };
}

// The log odds of the mean doubt.
function meanOdds(odds, logWeights) {
  const mean = (sign) => logSum(odds.map((each, node) => logWeights[node] + logExpit(sign * each)));
  return mean(1) - mean(-1);
}

// The parameters all move together, each in its harmful direction, as in assurance/assessment/experts.py.
// `oddsAt` takes the place among the scores of each parameter that moves.
function spreadOfRanges({ scores, edge }, parameters, oddsAt) {
  const clipped = (places) => Math.min(Math.max(oddsAt(places), -700), 700);
  const [low, high] = [scores.indexOf(-edge), scores.indexOf(edge)];
  // An omission only adds to a hazard, and most parameters are omissions.
  const helps = parameters.map((each) => !each.name.startsWith("omission.") && clipped([[each, high]]) < clipped([[each, low]]) - 1e-12);
  let most = -Infinity;
  const values = scores.map((_, place) => {
    most = Math.max(most, clipped(parameters.map((each, index) => [each, helps[index] ? scores.length - 1 - place : place])));
    return most;
  });
  return { scores, values };
}

// The 95% point, or the mean if that is worse, given the earlier systems, as in assurance/inference/earlier.py.
function afterEarlier(uncertainty, spread, lasted) {
  const updated = (prior) => {
    const middle = spreadAt(prior, 0);
    const reach = Math.sqrt(100 - 2 * total(uncertainty.earlier.map(({ failed }) => logExpit(failed ? middle : -middle))));
    const scores = Array.from({ length: GRID_NODES }, (_, node) => reach * ((2 * node) / (GRID_NODES - 1) - 1));
    const odds = scores.map((score) => spreadAt(prior, score));
    const logs = odds.map((each, node) => {
      const [free, faulty] = [logExpit(-each), logExpit(each)];
      const record = ({ failed }, system) => (failed ? faulty : free - logExpit(free - faulty - lasted[system]));
      return total(uncertainty.earlier.map(record)) - scores[node] ** 2 / 2;
    });
    return [odds, logs];
  };
  const wide = updated(widened(spread, uncertainty.edge));
  const [odds, logs] = uncertainty.earlier.some(({ failed }) => failed) ? wide : updated(spread);
  const whole = logSum(logs);
  let below = 0;
  const levels = logs.map((each) => {
    below += Math.exp(each - whole);
    return below - Math.exp(each - whole) / 2;
  });
  return Math.max(spreadAt({ scores: levels, values: odds }, 0.95), meanOdds(...wide));
}

// `lasted` has, for each earlier system, the log chance that faulty software would have passed as many demands.
function cautiousOdds(uncertainty, odds, parameters, oddsAt, lasted) {
  if (!Number.isFinite(odds) || !parameters.length) return odds;
  const { edge } = uncertainty;
  const spread = spreadOfRanges(uncertainty, parameters, oddsAt);
  if (spread.values[0] === spread.values.at(-1)) return odds;
  if (uncertainty.earlier_in_headline) return afterEarlier(uncertainty, spread, lasted) + SPREAD_NOISE;
  const figures = [odds];
  if (uncertainty.on_p_nf) {
    const wide = widened(spread, edge);
    figures.push(spreadAt(spread, edge), meanOdds(uncertainty.nodes.map((score) => spreadAt(wide, score)), uncertainty.log_weights));
  }
  if (uncertainty.earlier.some(({ failed }) => failed)) figures.push(afterEarlier(uncertainty, spread, lasted));
  return Math.max(...figures) + SPREAD_NOISE;
}

const valuesAt = (values, places) => ({ ...values, ...Object.fromEntries(places.map(([each, place]) => [each.name, each.values[place]])) });

// Calibrating takes most of the time, and the same values come up for most evidence.
const calibrations = new WeakMap();
const MOST_KEPT = 2000;

function networkAt(wiring, places) {
  if (!(calibrations.get(wiring)?.size < MOST_KEPT)) calibrations.set(wiring, new Map());
  const [known, key] = [calibrations.get(wiring), places.map(([each, place]) => `${each.name}=${place}`).join()];
  if (!known.has(key)) known.set(key, calibrated(wiring, valuesAt(wiring.values, places)));
  return known.get(key);
}

export function cautiousOnNetwork({ uncertainty, wiring }, states, odds, lasted) {
  return cautiousOdds(uncertainty, odds, uncertainty.parameters, (places) => evaluate(networkAt(wiring, places), states).odds, lasted);
}

// The sum's spread comes from the ranges of the answers alone.
export function cautiousOnSum({ uncertainty, summed }, states, odds, lasted) {
  const answered = uncertainty.parameters.filter(({ name }) => Object.hasOwn(summed.answers, name));
  return cautiousOdds(uncertainty, odds, answered, (places) => sumOf({ ...summed, answers: valuesAt(summed.answers, places) }, states).odds, lasted);
}
