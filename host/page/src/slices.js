// What each knob does: the model along one setpoint, with the others as at the chosen probe.

import { isForbidden } from "./forbidden.js";
import { axisOf, draw, guides, INK, menu } from "./plot.js";
import { predict, prepare } from "./posterior.js";
import { isLog, ofKind, state } from "./state.js";
import { byId, element, giveOrTake, literal, rounded } from "./text.js";

/** With more plots than this, one output is shown at first. */
const MOST_SLICES = 24;
export const SHADE = "rgba(60, 60, 60, 0.42)";

/** A probe's setting with some setpoints moved to places on their grids. @param {Probe} probe @param {number[][]} moves @returns {Pick<Probe, "values" | "places">} */
export function moved(probe, moves) {
  const [values, places] = [[...probe.values], [...probe.places]];
  for (const [at, index] of moves) {
    values[at] = state.run.quantities[at].grid[index];
    places[at] = state.run.quantities[at].places[index];
  }
  return { values, places };
}

/** The outputs that have a model. @returns {number[]} */
export function fitted() {
  return state.run.fits.flatMap((fit, at) => (fit ? [at] : []));
}

/** @param {Probe} probe @returns {Generator<void>} */
export function* drawSlices(probe) {
  const [setpoints, all] = [ofKind("setpoint"), fitted()];
  const wanted = menu(
    "sliced",
    all,
    all.length * setpoints.length > MOST_SLICES ? all[0] : -1,
    "all",
  );
  const outputs = wanted < 0 ? all : [wanted];
  const holder = byId("slices");
  if (holder.dataset.outputs !== String(outputs)) {
    for (const plot of holder.querySelectorAll(".plot"))
      Plotly.purge(/** @type {HTMLElement} */ (plot));
    const plots = () => setpoints.map(() => element("div", { className: "plot" }));
    holder.replaceChildren(
      ...outputs.map(() => element("div", { className: "small" }, ...plots())),
    );
    holder.dataset.outputs = String(outputs);
  }
  for (const [row, output] of outputs.entries()) {
    const fit = /** @type {Fit} */ (state.run.fits[output]);
    yield* prepare(fit);
    const slices = [];
    for (const at of setpoints) {
      const points = state.run.quantities[at].grid.map((_, index) => moved(probe, [[at, index]]));
      const bands = predict(
        fit,
        points.map((one) => one.places),
        [0, -2, 2, -1, 1],
      );
      slices.push({ bands, forbidden: points.map((one) => isForbidden(one.values)) });
      yield;
    }
    // One scale for a row, so that a knob that does little looks it.
    const { min, max, target } = state.run.quantities[output];
    const values = [
      ...slices.flatMap((one) => one.bands.flat()),
      probe.values[output],
      min,
      max,
      target,
    ];
    const finite = values.filter((value) => value !== null).filter(Number.isFinite);
    const [low, high] = [Math.min(...finite), Math.max(...finite)];
    const range = [low - 0.06 * (high - low), high + 0.06 * (high - low)];
    for (const at of setpoints) {
      const place = /** @type {HTMLElement} */ (holder.children[row].children[at]);
      const traces = slice(probe, at, output, slices[at].bands);
      const shapes = [...shading(at, slices[at].forbidden), ...guides(output, "y")];
      draw(place, traces, {
        xaxis: axisOf(at),
        yaxis: { ...axisOf(output), type: "linear", range },
        shapes,
      });
      yield;
    }
  }
}

/** @param {Probe} probe @param {number} at @param {number} output @param {number[][]} bands @returns {import("./plot.js").Trace[]} */
function slice(probe, at, output, bands) {
  const { grid: x, categories } = state.run.quantities[at];
  const y = bands.map((all) => all[0]);
  const [low, high] = [Math.min, Math.max].map((end) => bands.map((all) => end(all[1], all[2])));
  // As `predict` has it.
  const customdata = bands.map((all) => Math.abs(all[4] - all[3]) / 2);
  const text = x.map((value, index) => {
    const place = literal(categories?.[value] ?? rounded(value, 5));
    return `${place}: ${giveOrTake(y[index], customdata[index])}`;
  });
  /** @type {import("./plot.js").Trace} */
  const own = {
    x: [probe.values[at]],
    y: [probe.values[output]],
    mode: "markers",
    hoverinfo: "skip",
    marker: { color: "#111", size: 9, symbol: "diamond" },
  };
  /** @type {import("./plot.js").Trace} */
  const mean = {
    name: "mean",
    x,
    y,
    text,
    customdata,
    hoverinfo: "text",
    mode: "lines",
    line: { color: INK, width: 2 },
  };
  if (categories || x.length === 1) {
    const [array, arrayminus] = [
      y.map((one, index) => high[index] - one),
      y.map((one, index) => one - low[index]),
    ];
    return [
      {
        ...mean,
        mode: "markers",
        marker: { size: 9 },
        error_y: { type: "data", array, arrayminus, visible: true },
      },
      own,
    ];
  }
  /** @type {import("./plot.js").Trace} */
  const edge = { x, mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
  return [
    { ...edge, name: "low", y: low },
    { ...edge, name: "high", y: high, fill: "tonexty", fillcolor: "rgba(11, 79, 138, 0.18)" },
    mean,
    own,
  ];
}

/** Where each place on a setpoint's grid begins, and where the last one ends. @param {number} at @returns {number[]} */
export function edgesOf(at) {
  const { grid, categories } = state.run.quantities[at];
  const between = grid
    .slice(1)
    .map((value, index) =>
      isLog(at) ? Math.sqrt(value * grid[index]) : (value + grid[index]) / 2,
    );
  const room = categories ? 0.5 : 0;
  return [grid[0] - room, ...between, grid[grid.length - 1] + room];
}

/** The first and the one past the last of each run of true. @param {boolean[]} flags @returns {number[][]} */
export function stretches(flags) {
  const starts = [...flags.keys()].filter((index) => flags[index] && !flags[index - 1]);
  return starts.map((start) => [start, [...flags, false].indexOf(false, start)]);
}

/** @param {number} at @param {boolean[]} forbidden @returns {Partial<Plotly.Shape>[]} */
function shading(at, forbidden) {
  const edges = edgesOf(at);
  return stretches(forbidden).map(([from, to]) => ({
    type: "rect",
    name: "forbidden",
    x0: edges[from],
    x1: edges[to],
    yref: "paper",
    y0: 0,
    y1: 1,
    fillcolor: SHADE,
    line: { width: 0 },
  }));
}
