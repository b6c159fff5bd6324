// The core's fitted models, read at any point. Nothing is fitted here: the page has their terms, since
// every slice through every probe would fill gigabytes. tests/page holds this against `predict`.

import { ofKind, state } from "./state.js";

const SAME_CATEGORY = 0.125;
const LEAST_VARIANCE = 1e-7;

/** @type {WeakMap<Fit, Float64Array[]>} As much of each Cholesky factor as has been worked out. */
const factors = new WeakMap();

/** @param {number} place @returns {number} */
function centred(place) {
  return Math.max(-1, Math.min(1, place - 0.5));
}

/** The prior's covariance, as in the core's gp/kernel.rs and gp/trend.rs. @param {Fit} fit @returns {(a: number[], b: number[]) => number} */
function kernelOf({ weights, gaussian, trend }) {
  const isNamed = ofKind("setpoint").map((at) => state.run.quantities[at].categories !== null);
  const scale = 4 / weights.length;
  return (a, b) => {
    let [squared, sum, squares, riseA, riseB] = [0, 0, 0, 0, 0];
    for (let axis = 0; axis < weights.length; axis++) {
      // Under drift the last axis is time, on which now is 0.
      const [x, y] = [a[axis] ?? 0, b[axis] ?? 0];
      squared += weights[axis] * (isNamed[axis] ? Number(x !== y) : (x - y) * (x - y));
      const product = isNamed[axis] ? Number(x === y) * SAME_CATEGORY : centred(x) * centred(y);
      sum += product;
      squares += product * product;
      if (isNamed[axis]) continue;
      riseA += centred(x) ** 2 - 1 / 12;
      riseB += centred(y) ** 2 - 1 / 12;
    }
    const s = Math.sqrt(5 * squared);
    const near = gaussian ? Math.exp(-0.5 * squared) : (1 + s + (s * s) / 3) * Math.exp(-s);
    const curved = scale * (2.7 * squares + 10 * riseA * riseB);
    const polynomial = 0.5 + scale * sum * (4 + scale * sum) + curved;
    return (1 - trend) * near + trend * polynomial;
  };
}

/** Solves in place by the factor's first rows, and gives the sum of squares. @param {Float64Array[]} factor @param {Float64Array} vector @returns {number} */
function solve(factor, vector) {
  let explained = 0;
  for (let i = 0; i < factor.length; i++) {
    const row = factor[i];
    let rest = vector[i];
    for (let j = 0; j < i; j++) rest -= row[j] * vector[j];
    vector[i] = rest / row[i];
    explained += vector[i] * vector[i];
  }
  return explained;
}

/** Gets a model ready for `predict`, with a pause now and then. @param {Fit} fit @returns {Generator<void>} */
export function* prepare(fit) {
  const [kernel, factor] = [kernelOf(fit), factors.get(fit) ?? []];
  const rows = fit.rows.map((row) => state.run.rows[row]);
  factors.set(fit, factor);
  while (factor.length < rows.length) {
    const i = factor.length;
    const row = new Float64Array(i + 1).map((_, j) => kernel(rows[i], rows[j]));
    const explained = solve(factor, row);
    row[i] = Math.sqrt(Math.max(row[i] + fit.noise - explained, 0.25 * fit.noise, 1e-12));
    factor.push(row);
    yield;
  }
}

/**
 * At each place, the user's value at so many deviations from the mean. With 0 alone it takes far less time.
 * @param {Fit} fit @param {number[][]} places @param {number[]} reaches
 * @returns {number[][]}
 */
export function predict(fit, places, reaches) {
  const [kernel, rows] = [kernelOf(fit), fit.rows.map((row) => state.run.rows[row])];
  const near = new Float64Array(rows.length);
  /** @param {number} bent @returns {number} */
  const unbent = (bent) =>
    fit.bend ? Math.expm1(Math.min(bent * Math.sign(fit.bend), 15)) / fit.bend : bent;
  return places.map((place) => {
    let [mean, deviation] = [fit.mean, 0];
    for (let row = 0; row < rows.length; row++) {
      near[row] = kernel(place, rows[row]);
      mean += near[row] * fit.alpha[row];
    }
    if (reaches.some(Boolean)) {
      const left = kernel(place, place) - solve(factors.get(fit) ?? [], near);
      deviation = fit.signal * Math.sqrt(Math.max(left, LEAST_VARIANCE) + fit.scatter);
      deviation -= fit.needless * Math.min(deviation, fit.tried);
    }
    return reaches.map((reach) => fit.zero + fit.slope * unbent(mean + reach * deviation));
  });
}
