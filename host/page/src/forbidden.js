// Where the constraints forbid a setting, by the programs that the core has compiled them to.
// This only shades plots: what goes to a rig is checked by the core.

import { state } from "./state.js";

/** @param {number} a @param {number} b @returns {boolean} */
function isSame(a, b) {
  return a === b || Math.abs(a - b) < 1e-12 * Math.min(Math.abs(a), Math.abs(b));
}

/** @type {Record<string, (a: number, b: number) => number | boolean>} By the core's names. */
const OPERATIONS = {
  Negate: (a) => -a,
  Not: (a) => 1 - a,
  Abs: Math.abs,
  Sqrt: Math.sqrt,
  Exp: Math.exp,
  Ln: Math.log,
  Log10: Math.log10,
  Nonzero: (a) => Math.abs(Math.sign(a)),
  Add: (a, b) => a + b,
  Subtract: (a, b) => a - b,
  Multiply: (a, b) => a * b,
  Divide: (a, b) => a / b,
  Power: Math.pow,
  Min: Math.min,
  Max: Math.max,
  // One side can settle these, even if the other is NaN.
  And: (a, b) => (a === 0 || b === 0 ? 0 : a * b),
  Or: (a, b) => (a === 1 || b === 1 ? 1 : a + b),
  IfThen: (a, b) => (a === 0 || b === 1 ? 1 : a * b),
  Below: (a, b) => a < b && !isSame(a, b),
  AtMost: (a, b) => a < b || isSame(a, b),
  Equal: isSame,
  Unequal: (a, b) => !isSame(a, b),
  AtLeast: (a, b) => a > b || isSame(a, b),
  Above: (a, b) => a > b && !isSame(a, b),
};

/** @param {Step[]} program @param {(number | null)[]} values @returns {boolean} */
function holds(program, values) {
  /** @type {number[]} */
  const stack = [];
  for (const [kind, detail] of program) {
    if (typeof detail === "number") {
      stack.push(kind === "name" ? (values[detail] ?? NaN) : detail);
      continue;
    }
    const [a, b] = stack.splice(kind === "unary" ? -1 : -2);
    const isUnknown = ["compare", "chain"].includes(kind) && (Number.isNaN(a) || Number.isNaN(b));
    stack.push(isUnknown ? NaN : Number(OPERATIONS[detail](a, b)));
    if (kind === "chain") stack.push(b);
  }
  return stack.pop() === 1;
}

/** @param {(number | null)[]} values The setpoints come first. @returns {boolean} */
export function isForbidden(values) {
  return !state.run.constraints.every((program) => holds(program, values));
}
