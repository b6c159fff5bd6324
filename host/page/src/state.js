// The run, and what the reader has chosen in it. Every view draws from here, and so they are linked.

import { byId, giveOrTake, rounded, sharedDigits } from "./text.js";

/** @typedef {"run" | "chosen" | "filter"} Change */

export const state = {
  /** @type {Run} */
  run: JSON.parse(byId("run").textContent ?? ""),
  /** @type {number | null} None until the reader picks one. */
  picked: null,
  /** @type {Map<number, number[]>} The ends of each brush, by its quantity's place. */
  brushes: new Map(),
  search: "",
  onlyFront: false,
};

/** @type {[Change[], () => void][]} */
const listeners = [];
/** @type {number[][]} */
let spans = [];

/** @param {Change[]} changes @param {() => void} draw @returns {void} */
export function on(changes, draw) {
  listeners.push([changes, draw]);
}

/** @param {Change} change @returns {void} */
export function announce(change) {
  if (change === "run") spans = [];
  for (const [changes, draw] of listeners) {
    if (change === "run" || changes.includes(change)) draw();
  }
}

/** @param {number} id @returns {void} */
export function pick(id) {
  state.picked = id;
  announce("chosen");
}

/** @returns {Probe | undefined} */
export function chosen() {
  const { probes, balanced } = state.run;
  return probes[(state.picked ?? balanced ?? 0) - 1];
}

/** The places of the quantities of these kinds. @param {...string} kinds @returns {number[]} */
export function ofKind(...kinds) {
  return state.run.quantities.flatMap((one, at) => (kinds.includes(one.kind) ? [at] : []));
}

/** Whether it has readings that count. @param {Probe} probe @returns {boolean} */
export function isPlotted(probe) {
  return ["front", "dominated", "outside", "incomplete"].includes(probe.kind);
}

/** The least and the most of a quantity, with its bounds and target. @param {number} at @returns {number[]} */
export function span(at) {
  if (!spans[at]) {
    const { min, max, target } = state.run.quantities[at];
    const values = state.run.probes.filter(isPlotted).map((probe) => probe.values[at]);
    const all = [...values, min, max, target].filter((value) => value !== null);
    const [low, high] = all.length ? [Math.min(...all), Math.max(...all)] : [0, 1];
    const room = low < high ? 0 : Math.abs(low) / 2 || 1;
    spans[at] = [low - room, high + room];
  }
  return spans[at];
}

/** A result is if it spans decades, and most probes would else lie on its floor. @param {number} at @returns {boolean} */
export function isLog(at) {
  const [{ kind, log }, [low, high]] = [state.run.quantities[at], span(at)];
  if (!["objective", "limit"].includes(kind) || !(low > 0 && high > 1000 * low))
    return log && low > 0;
  const plotted = state.run.probes.filter(isPlotted);
  return (
    2 * plotted.filter((probe) => (probe.values[at] ?? high) < high / 50).length > plotted.length
  );
}

/** A setpoint is shown whole, since someone may type it in. @param {Probe} probe @param {number} at @returns {string} */
export function shown(probe, at) {
  const { kind, categories, modelled } = state.run.quantities[at];
  const [value, deviation] = [probe.values[at], probe.deviations[at]];
  if (value === null) return "–";
  if (categories) return categories[value];
  if (modelled && deviation !== null) return giveOrTake(value, deviation);
  return rounded(value, kind === "setpoint" ? 15 : 5 + sharedDigits(span(at)));
}

/** The probes that pass the brushes and the filters. @returns {Set<Probe>} */
export function selection() {
  const { quantities, probes } = state.run;
  const words = state.search.toLowerCase().split(/\s+/).filter(Boolean);
  /** @param {Probe} probe @returns {boolean} */
  const isBrushed = (probe) =>
    [...state.brushes].every(([at, ends]) => {
      const value = probe.values[at];
      return value !== null && ends[0] <= value && value <= ends[1];
    });
  /** @param {Probe} probe @returns {boolean} */
  const isFound = (probe) => {
    const line = [probe.status, ...quantities.map((_, at) => shown(probe, at))].join(" ");
    return words.every((word) => line.toLowerCase().includes(word));
  };
  const kept = probes.filter((probe) => !state.onlyFront || probe.kind === "front");
  return new Set(kept.filter((probe) => isBrushed(probe) && (!words.length || isFound(probe))));
}
