// From the values of the parameters to the hazards of the gates, as in assurance/network/calibration.py.
import { FAILED, jointChances, total } from "./network.js";

const hazardFor = (chance) => -Math.log1p(-chance);

// The hazard h for which the mean of 1 − exp(−h · multiplier) over the joint states is the answer, by Newton's method.
function solved(answer, joint, multipliers) {
  const target = hazardFor(answer);
  let hazard = target / total(joint.map((chance, s) => chance * multipliers[s]));
  for (let tries = 0; tries < 200; tries += 1) {
    let [clean, faulty, slope] = [0, 0, 0];
    for (let s = 0; s < joint.length; s += 1) {
      const survives = Math.exp(-hazard * multipliers[s]);
      clean += joint[s] * survives;
      faulty -= joint[s] * Math.expm1(-hazard * multipliers[s]);
      slope += joint[s] * survives * multipliers[s];
    }
    const step = ((target - (faulty < 0.5 ? hazardFor(faulty) : -Math.log(clean))) * clean) / slope;
    hazard += step;
    if (Math.abs(step) <= 1e-7 * hazard) return hazard;
  }
  throw new Error("the calibration did not converge");
}

// `losses` gives the share of an input's worth that is lost in each of its states.
function calibratedFactor(wiring, values, losses, { name, adverse, causes, influences }) {
  const lift = (s) => (by) => (wiring.factors[by].adverse[s] ? hazardFor(values[`weight.${wiring.factors[by].name}`]) : 0);
  const cause = (input) => {
    const hazards = losses(input).map((loss) => loss * hazardFor(values[`weight.${input}`]));
    // An indicator with soft evidence has one more state, after its own.
    const soft = wiring.soft.find((each) => each.input === input);
    if (soft) hazards.push(-Math.log1p(total(soft.chances.map((chance, state) => chance * Math.expm1(-hazards[state])))));
    return { input, hazards, needs: [] };
  };
  const base = adverse.map((_, s) => hazardFor(values[`adverse.${name}`]) + total(influences.map(lift(s))));
  return { name, adverse, base, causes: causes.map(cause) };
}

function multipliersOf(wiring, values, cluster) {
  const scale = ({ name, adverse, is_tests: isTests }, s) => {
    if (isTests) return 1 - values[`catch.${cluster}`] * (adverse[s] ? values["weak_tests.catch"] : 1);
    return adverse[s] ? values[`effect.${name}`] : 1;
  };
  return wiring.weak.map((_, s) => wiring.factors.reduce((product, factor) => product * scale(factor, s), 1));
}

// The network in the form that `evaluate` takes. A term has a hazard for each state of its input.
export function calibrated(wiring, values) {
  const [partial, alone] = [values["loss.partial"], values["loss.independence"]];
  const shares = [0, alone, partial, partial + alone * (1 - partial), 1, values["loss.failed"], values["loss.middle"]];
  const places = new Map(wiring.places);
  const losses = (input) => places.get(input).map((place) => shares[place]);
  const network = {
    factors: wiring.factors.map((factor) => calibratedFactor(wiring, values, losses, factor)),
    shared: wiring.soft.filter((each) => each.is_shared),
    weak: wiring.weak,
    argument: hazardFor(values["doubt.argument"]),
  };
  const references = wiring.references.map((row) => new Map(wiring.places.map(([input], column) => [input, row[column]])));
  const joints = references.map((states) => jointChances(network, states));
  const ifFailed = Array.from({ length: FAILED + 1 }, (_, state) => (state === FAILED ? hazardFor(values.known_fault) : 0));

  network.clusters = wiring.clusters.map(({ name, found, needs, reference, guards, findings }) => {
    const multipliers = multipliersOf(wiring, values, name);
    const residual = solved(values[`doubt.${name}`], joints[reference], multipliers);
    const share = (residual * (1 - values.leak)) / guards.length;
    const latent = guards.map((guard) => {
      const omission = solved(values[`omission.${guard.input}`], joints[guard.reference], multipliers);
      // A doubt that was judged for a level already holds what that level leaves out.
      const included = losses(guard.input)[references[reference].get(guard.input)];
      const hazards = losses(guard.input).map((loss) => share + Math.max(loss - included, 0) * omission);
      return { input: guard.input, hazards, needs: guard.needs };
    });
    const known = findings.map((input) => ({ input, hazards: ifFailed, needs: [] }));
    return { name, found, needs, leak: residual * values.leak, multipliers, latent, known };
  });
  return network;
}

const networks = new WeakMap();

// The network on the model's own values.
export function networkOf(wiring) {
  if (!networks.has(wiring)) networks.set(wiring, calibrated(wiring, wiring.values));
  return networks.get(wiring);
}
