// Logistic regression by gradient descent, with a job for each step.
//
//   npx tsx examples/rdd/logistic-regression.ts [cases.txt]
//
// Each line of the file is an outcome, 0 or 1, and then its features, scaled to about ±1. With no
// file, outcomes are drawn from known weights, which the fit should come close to.

import { SparkContext } from "firesteel";
import { percent } from "../support/print.js";
import { seededRandom } from "../support/random.js";
import { readVectors } from "../support/tables.js";
import { dot, plus, times, type Vector, vectorText } from "../support/vectors.js";

const TRUE_WEIGHTS = [-0.5, 2, -1];
const STEP = 4;
const MOST_STEPS = 200;

const chance = (weights: Vector, features: Vector) => 1 / (1 + Math.exp(-dot(weights, features)));

function madeUpCase(index: number) {
  const random = seededRandom(index);
  const features = [4 * random() - 2, 4 * random() - 2];
  return [Number(random() < chance(TRUE_WEIGHTS, [1, ...features])), ...features];
}

const [file] = process.argv.slice(2);
const sc = new SparkContext({ appName: "Logistic regression" });

// The constant first feature makes the first weight the intercept.
const cases = (file ? await readVectors(sc, file) : sc.range(20_000).map(madeUpCase))
  .map(([outcome, ...features]) => {
    if (outcome !== 0 && outcome !== 1) throw new Error(`An outcome is 0 or 1, not ${outcome}.`);
    return { outcome, features: [1, ...features] };
  })
  .cache();
const total = await cases.count();

let weights = times((await cases.first()).features, 0);
let slope = Infinity;
for (let step = 0; slope > 1e-5 && step < MOST_STEPS; step++) {
  // Each `map` captures the weights as they are in this step.
  const gradient = await cases
    .map(({ outcome, features }) => times(features, (chance(weights, features) - outcome) / total))
    .reduce(plus);
  weights = plus(weights, times(gradient, -STEP));
  slope = Math.hypot(...gradient);
}

const right = cases.filter(
  ({ outcome, features }) => Math.round(chance(weights, features)) === outcome,
);
console.log(`Weights: ${vectorText(weights)}, where the slope is ${slope.toExponential(0)}`);
console.log(`They predict ${percent((await right.count()) / total)} of ${total} outcomes`);

await sc.stop();
