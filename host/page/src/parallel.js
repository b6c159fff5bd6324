// Parallel coordinates, with a brush on each axis. They are SVG, since Plotly's need WebGL, which a
// lab's PC may lack and which does not print.

import { point } from "./card.js";
import {
  announce,
  chosen,
  isLog,
  isPlotted,
  ofKind,
  pick,
  selection,
  span,
  state,
} from "./state.js";
import { byId, rounded, sharedDigits, shortened } from "./text.js";

const [TOP, BOTTOM, HEIGHT] = [112, 392, 420];
/** With less room between two axes, the plot scrolls. */
const LEAST_GAP = 54;
const MARGINS = [44, 96];

/** @type {{ at: number, from: number } | null} The brush that is being drawn. */
let dragged = null;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...(Node | string)} children @returns {SVGElement} */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** The way from a value to its height and back. The better end of an objective is up. @param {number} at @returns {{ height: (value: number) => number, value: (height: number) => number }} */
function scaleOf(at) {
  const [bend, undo] = isLog(at) ? [Math.log, Math.exp] : [half, double];
  const ends = span(at).map(bend);
  const [bottom, top] = state.run.quantities[at].goal === "min" ? ends.reverse() : ends;
  return {
    height: (value) => BOTTOM + ((bend(value) - bottom) / (top - bottom)) * (TOP - BOTTOM),
    value: (height) => undo(bottom + ((height - BOTTOM) / (TOP - BOTTOM)) * (top - bottom)),
  };
}

/** So that no difference overflows. @param {number} value @returns {number} */
function half(value) {
  return value / 2;
}

/** @param {number} value @returns {number} */
function double(value) {
  return value * 2;
}

/** @returns {void} */
export function drawParallel() {
  const [svg, axes] = [byId("parallel"), ofKind("setpoint", "objective", "limit")];
  const room = (svg.parentElement?.clientWidth ?? 0) - MARGINS[0] - MARGINS[1];
  const gap = Math.max(LEAST_GAP, room / (axes.length - 1));
  const width = MARGINS[0] + MARGINS[1] + gap * (axes.length - 1);
  svg.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
  svg.style.setProperty("--width", `${width}px`);
  const [scales, selected, own] = [axes.map(scaleOf), selection(), chosen()];

  /** @param {Probe} probe @returns {SVGElement} */
  const line = (probe) => {
    const steps = axes.map((at, index) => {
      const value = probe.values[at];
      if (value === null) return "";
      const move = index === 0 || probe.values[axes[index - 1]] === null ? "M" : "L";
      return `${move}${MARGINS[0] + index * gap} ${(scales[index].height(value) || TOP).toFixed(1)}`;
    });
    const style = probe === own ? "chosen" : selected.has(probe) ? probe.kind : "unselected";
    return shape("path", { d: steps.join(""), class: style, "data-id": probe.id });
  };
  /** @param {Probe} probe @returns {number} */
  const depth = (probe) =>
    probe === own ? 3 : selected.has(probe) ? 1 + Number(probe.kind === "front") : 0;
  const probes = state.run.probes.filter(isPlotted).sort((a, b) => depth(a) - depth(b));
  // Many lines must be faint, or they are one blot.
  const opacity = Math.max(0.12, Math.min(0.8, 4 / Math.sqrt(selected.size + 1)));
  svg.replaceChildren(
    shape("g", { class: "lines", "stroke-opacity": opacity }, ...probes.map(line)),
    ...axes.map((at, index) => upright(at, MARGINS[0] + index * gap, gap)),
  );
}

/** @param {number} at @param {number} x @param {number} gap @returns {SVGElement} */
function upright(at, x, gap) {
  const { kind, label, categories, min, max, target } = state.run.quantities[at];
  const [{ height }, ends, brush] = [scaleOf(at), span(at), state.brushes.get(at)];
  const isRoomy = gap > 150;
  const name = shape(
    "text",
    {
      class: "name",
      transform: `translate(0 ${TOP - 24})${isRoomy ? "" : " rotate(-40)"}`,
      "text-anchor": isRoomy && x > 2 * MARGINS[0] ? "middle" : "start",
      x: isRoomy && x <= 2 * MARGINS[0] ? 4 - MARGINS[0] : 0,
    },
    shortened(label, 20),
    shape("title", {}, label),
  );
  const parts = [shape("path", { d: `M0 ${TOP}V${BOTTOM}`, class: "spine" }), name];
  /** @param {number} value @param {string} text @param {number} shift @returns {void} */
  const tick = (value, text, shift) => {
    parts.push(shape("text", { y: (height(value) || TOP) + shift, "text-anchor": "middle" }, text));
  };
  if (categories) {
    categories.forEach((category, index) => {
      const letters = Math.min(gap / 7, 12 + (x - MARGINS[0]) / 3);
      if (index % Math.ceil(categories.length / 16) === 0)
        tick(index, shortened(category, Math.floor(letters)), 4);
    });
  } else {
    for (const end of ends)
      tick(end, rounded(end, 3 + sharedDigits(ends)), height(end) < TOP + 1 ? -7 : 16);
  }
  for (const mark of kind === "limit" ? [min, max] : [target]) {
    if (mark !== null)
      parts.push(shape("path", { d: `M-12 ${height(mark) || TOP}h24`, class: "guide" }));
  }
  if (brush) {
    const [top, bottom] = brush.map(height).sort((a, b) => a - b);
    parts.push(shape("rect", { x: -8, y: top, width: 16, height: bottom - top, class: "brush" }));
  }
  parts.push(
    shape("rect", {
      x: -14,
      y: TOP - 8,
      width: 28,
      height: BOTTOM - TOP + 16,
      class: "grip",
      "data-axis": at,
    }),
  );
  return shape("g", { transform: `translate(${x} 0)`, class: kind }, ...parts);
}

/** @returns {void} */
export function listenToParallel() {
  const svg = byId("parallel");
  /** @param {PointerEvent} event @returns {number} */
  const heightOf = (event) => {
    const { top, height } = svg.getBoundingClientRect();
    return Math.max(TOP - 8, Math.min(BOTTOM + 8, ((event.clientY - top) * HEIGHT) / height));
  };
  /** @param {Event} event @returns {DOMStringMap} */
  const dataOf = (event) => /** @type {SVGElement} */ (event.target).dataset;
  svg.onpointerdown = (event) => {
    const { axis, id } = dataOf(event);
    if (id) pick(Number(id));
    if (!axis) return;
    dragged = { at: Number(axis), from: heightOf(event) };
    svg.setPointerCapture(event.pointerId);
    state.brushes.delete(dragged.at);
  };
  svg.onpointermove = (event) => {
    point(dragged ? undefined : state.run.probes[Number(dataOf(event).id) - 1], event);
    if (!dragged || Math.abs(heightOf(event) - dragged.from) < 4) return;
    const ends = [dragged.from, heightOf(event)].map(scaleOf(dragged.at).value);
    state.brushes.set(
      dragged.at,
      ends.sort((a, b) => a - b),
    );
    drawParallel();
  };
  svg.onpointerup = svg.onpointercancel = () => {
    if (dragged) announce("filter");
    dragged = null;
  };
  svg.onpointerleave = () => point();
  addEventListener("resize", drawParallel);
}
