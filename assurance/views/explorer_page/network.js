// The network's sum over the joint states of the hidden factors, from the hazards that `calibrated` gives.
// `states` maps each input to the number of its state.

export const FAILED = 5;

export const total = (values) => values.reduce((sum, value) => sum + value, 0);
const fired = (hazard) => 0 - Math.expm1(-hazard);

export const allPresent = (features, states) => features.every((name) => states.get(name) === 1);

function hazardOf(terms, states) {
  return total(terms.map((term) => (allPresent(term.needs, states) ? term.hazards[states.get(term.input)] : 0)));
}

function given(joint, likelihoods) {
  const weights = joint.map((chance, s) => chance * Math.max(likelihoods[s], 1e-200));
  const sum = total(weights);
  return weights.map((weight) => weight / sum);
}

// The chance of each joint state. An uncertain input that causes several factors is averaged over its states.
// A factor that is not marked in `counted` has all its causes at their best.
export function jointChances(network, states, counted = network.factors.map(() => true)) {
  const shared = network.shared.find(({ input, chances }) => states.get(input) === chances.length);
  if (shared) {
    const joints = shared.chances.map((_, state) => jointChances(network, new Map(states).set(shared.input, state), counted));
    return network.weak.map((_, s) => total(shared.chances.map((chance, state) => chance * joints[state][s])));
  }
  let joint = network.weak.map(() => 1);
  network.factors.forEach((factor, place) => {
    const caused = counted[place] ? hazardOf(factor.causes, states) : 0;
    const own = factor.base.map((base) => base + caused);
    joint = joint.map((chance, s) => chance * (factor.adverse[s] ? fired(own[s]) : Math.exp(-own[s])));
  });
  return joint;
}

const leakOf = (cluster, states) => (allPresent(cluster.needs, states) ? cluster.leak : 0);

// The exact posterior of the factors, and then those of assurance/network/found_faults.py, in which no shortfall
// explains a fault that was found.
function posteriors(network, states, hazards) {
  const found = network.clusters.filter((cluster) => cluster.found);
  const exact = found.reduce((joint, { name }) => given(joint, hazards.get(name).map(fired)), jointChances(network, states));
  if (!found.length) return [exact];
  const likelihoods = found.map((cluster) => {
    const met = cluster.latent.map((term) => (allPresent(term.needs, states) ? term.hazards[0] : 0));
    return cluster.multipliers.map((multiplier) => fired((total(met) + leakOf(cluster, states)) * multiplier));
  });
  // The joint states list every subset of the factors.
  const subsetAt = (s) => network.factors.map((factor) => factor.adverse[s]);
  return [exact, ...network.weak.map((_, s) => likelihoods.reduce(given, jointChances(network, states, subsetAt(s))))];
}

// `fault` supposes that there is one: in the cluster of that name, or anywhere if it is "fault_free".
export function evaluate(network, states, fault = "") {
  const hazards = new Map([["argument", network.weak.map(() => network.argument)]]);
  for (const cluster of network.clusters) {
    const latent = hazardOf(cluster.latent, states) + leakOf(cluster, states);
    const known = hazardOf(cluster.known, states);
    hazards.set(cluster.name, cluster.multipliers.map((multiplier) => latent * multiplier + known));
  }
  const whole = network.weak.map((_, s) => total([...hazards.values()].map((own) => own[s])));
  hazards.set("fault_free", whole);
  let joints = posteriors(network, states, hazards);
  if (fault) joints = joints.map((joint) => given(joint, hazards.get(fault).map(fired)));
  const means = (figures) => joints.map((joint) => Math.min(total(joint.map((chance, s) => chance * figures[s])), 1));

  // The chance of each node's bad state. Within one joint state the clusters are independent.
  const chances = new Map(network.factors.map((each) => [each.name, Math.max(...means(each.adverse.map(Number)))]));
  for (const [name, own] of hazards) {
    const certain = fault && (name === fault || name === "fault_free");
    const shares = own.map((hazard, s) => fired(hazard) / (fault === "fault_free" ? fired(whole[s]) : 1));
    chances.set(name, certain ? 1 : Math.max(...means(shares)));
  }
  const pNf = fault ? 0 : Math.min(...means(whole.map((hazard) => Math.exp(-hazard))));
  const faulty = whole.map(fired);
  const weak = means(faulty.map((chance, s) => chance * network.weak[s]))[0] / means(faulty)[0];
  return { chances, weak, odds: Math.log(chances.get("fault_free")) - Math.log(pNf) };
}
