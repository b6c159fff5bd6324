// The front: each probe in two quantities, and beneath it against each limit.

import { point } from "./card.js";
import { axisOf, draw, GREY, guides, INK, menu, WARNING } from "./plot.js";
import { chosen, isPlotted, ofKind, pick, selection, span, state } from "./state.js";
import { byId, element, literal, shortened } from "./text.js";

/** @type {[Probe["kind"], string, string, string][]} The front comes last, so that nothing hides it. */
const MARKERS = [
  ["incomplete", "lacks a reading", "triangle-up-open", GREY],
  ["outside", "outside a limit", "x-thin-open", WARNING],
  ["dominated", "dominated", "circle-open", GREY],
  ["front", "on the front", "circle", INK],
];

/** More error bars would hide the front. */
const MOST_BARS = 300;

/** @returns {void} */
export function drawFront() {
  const [objectives, limits] = [ofKind("objective"), ofKind("limit")];
  const all = [...objectives, ...limits, ...ofKind("setpoint", "order")];
  const [first, second] = objectives.length > 1 ? objectives : [...ofKind("order"), ...objectives];
  const [across, up] = [menu("across", all, first), menu("up", all, second)];
  const size = menu("size", all, objectives.length === 3 ? objectives[2] : -1, "the same");
  const selected = selection();
  scatter(byId("front"), across, up, size, selected);

  const beneath = limits.filter((at) => at !== across && at !== up);
  const strips = byId("limits");
  if (strips.childElementCount !== beneath.length) {
    for (const strip of strips.children) Plotly.purge(/** @type {HTMLElement} */ (strip));
    strips.replaceChildren(...beneath.map(() => element("div", { className: "plot" })));
  }
  beneath.forEach((at, index) => {
    scatter(/** @type {HTMLElement} */ (strips.children[index]), across, at, -1, selected);
  });
}

/**
 * @param {HTMLElement} place @param {number} across @param {number} up
 * @param {number} size The quantity that a marker's size shows, or -1.
 * @param {Set<Probe>} selected
 * @returns {void}
 */
function scatter(place, across, up, size, selected) {
  /** @param {Probe} probe @returns {boolean} */
  const hasBoth = (probe) => probe.values[across] !== null && probe.values[up] !== null;
  const probes = state.run.probes.filter((probe) => isPlotted(probe) && hasBoth(probe));
  /** @param {Probe[]} some @returns {import("./plot.js").Trace} */
  const placed = (some) => ({
    mode: "markers",
    x: some.map((probe) => probe.values[across]),
    y: some.map((probe) => probe.values[up]),
    customdata: some.map((probe) => probe.id),
    hoverinfo: "none",
  });
  const traces = MARKERS.map(([kind, name, symbol, color]) => {
    const some = probes.filter((probe) => probe.kind === kind);
    const marker = {
      symbol,
      color,
      size: size < 0 ? (kind === "front" ? 10 : 8) : some.map((probe) => sizeOf(probe, size)),
      opacity: some.map((probe) => (selected.has(probe) ? 0.95 : 0.15)),
      line: { width: kind === "front" ? 0.7 : 1.3, color: "#fff" },
    };
    const bars =
      kind === "front" && some.length <= MOST_BARS
        ? { error_x: barsOf(some, across), error_y: barsOf(some, up) }
        : {};
    return { ...placed(some), name, marker, ...bars };
  });
  const ring = { symbol: "diamond-open", size: 24, color: "#111", line: { width: 2 } };
  const own = placed(probes.filter((probe) => probe === chosen()));
  const sized = size < 0 ? "" : `larger: more ${shortened(state.run.quantities[size].label, 24)}`;
  const isMain = place.id === "front";
  /** @type {import("./plot.js").Layout} */
  const layout = {
    xaxis: axisOf(across),
    yaxis: axisOf(up),
    shapes: [...guides(across, "x"), ...guides(up, "y")],
    showlegend: isMain,
    annotations: [
      { text: literal(sized), xref: "paper", yref: "paper", x: 1, y: 1, showarrow: false },
    ],
    // A finger must still scroll the page.
    dragmode: isMain && matchMedia("(pointer: fine)").matches ? "zoom" : false,
    uirevision: `${across} ${up}`,
  };
  const mark = {
    ...own,
    marker: ring,
    showlegend: false,
    hoverinfo: /** @type {const} */ ("skip"),
  };
  draw(place, [...traces, mark], layout, (plot) => {
    plot.on("plotly_hover", ({ points, event }) => {
      point(state.run.probes[Number(points[0].customdata) - 1], event);
    });
    plot.on("plotly_unhover", () => point());
    plot.on("plotly_click", ({ points }) => pick(Number(points[0].customdata)));
  });
}

/** @param {Probe} probe @param {number} at @returns {number} */
function sizeOf(probe, at) {
  const [low, high] = span(at);
  return 6 + 14 * (((probe.values[at] ?? low) - low) / (high - low) || 0);
}

/** Two deviations to either side. @param {Probe[]} probes @param {number} at @returns {Plotly.ErrorBar} */
function barsOf(probes, at) {
  const array = probes.map((probe) => 2 * (probe.deviations[at] ?? 0));
  return {
    type: "data",
    array,
    visible: array.some(Boolean),
    color: "#7d9fbf",
    thickness: 1,
    width: 0,
  };
}
