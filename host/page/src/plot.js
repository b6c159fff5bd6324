// What all plots share. Shape, fill and dashes carry the meaning; colour only repeats it.

import { isLog, state } from "./state.js";
import { byId, element, literal, shortened } from "./text.js";

export const INK = "#0b4f8a";
export const GREY = "#6b7280";
export const WARNING = "#b3400f";

/** @typedef {Partial<Plotly.PlotData>} Trace */
/** @typedef {Partial<Plotly.Layout>} Layout */

/** @type {WeakSet<HTMLElement>} */
const wired = new WeakSet();

/**
 * Draws or redraws. `wire` is called once for each plot, to listen to it.
 * @param {HTMLElement} place @param {Trace[]} traces @param {Layout} layout
 * @param {(plot: Plotly.PlotlyHTMLElement) => void} [wire]
 * @returns {void}
 */
export function draw(place, traces, layout, wire) {
  /** @type {Layout} */
  const usual = {
    // Wide enough for most labels, since a plot that needs more is drawn twice.
    margin: { l: 68, r: 16, t: layout.showlegend ? 44 : 12, b: 56 },
    font: { family: "system-ui, sans-serif", size: 13, color: "#111" },
    showlegend: false,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false },
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff" },
    dragmode: false,
  };
  const config = { displayModeBar: false, responsive: true, showTips: false };
  Plotly.react(place, traces, { ...usual, ...layout }, config);
  if (wire && !wired.has(place)) wire(/** @type {Plotly.PlotlyHTMLElement} */ (place));
  wired.add(place);
}

/** @param {string} title @returns {Partial<Plotly.LayoutAxis>} */
export function plainAxis(title) {
  return {
    title: { text: literal(shortened(title, 44)), standoff: 8 },
    automargin: true,
    zeroline: false,
    showline: true,
    gridcolor: "#ececec",
    exponentformat: "e",
  };
}

/** "yield (%), max". @param {number} at @returns {string} */
export function titleOf(at) {
  const { label, goal, target } = state.run.quantities[at];
  return goal ? `${label}, ${goal} ${target ?? ""}`.trim() : label;
}

/** @param {number} at @returns {Partial<Plotly.LayoutAxis>} */
export function axisOf(at) {
  const { categories } = state.run.quantities[at];
  /** @type {Partial<Plotly.LayoutAxis>} */
  const axis = { ...plainAxis(titleOf(at)), type: isLog(at) ? "log" : "linear" };
  if (!categories) return axis;
  const every = Math.ceil(categories.length / 24);
  const tickvals = [...categories.keys()].filter((index) => index % every === 0);
  const ticktext = tickvals.map((index) => literal(shortened(categories[index], 18)));
  return { ...axis, tickvals, ticktext, range: [-0.5, categories.length - 0.5] };
}

/** A line for a quantity's target, and one for each side of its limit. @param {number} at @param {"x" | "y"} side @returns {Partial<Plotly.Shape>[]} */
export function guides(at, side) {
  const { kind, target, min, max } = state.run.quantities[at];
  const lines = Object.entries(kind === "limit" ? { "at least": min, "at most": max } : { target });
  return lines.flatMap(([word, value]) => {
    if (value === null) return [];
    const color = kind === "limit" ? WARNING : "#111";
    /** @type {Partial<Plotly.Shape>} */
    const ends =
      side === "x"
        ? { x0: value, x1: value, yref: "paper", y0: 0, y1: 1 }
        : { y0: value, y1: value, xref: "paper", x0: 0, x1: 1 };
    /** @type {Partial<Plotly.Shape>} */
    const line = {
      type: "line",
      line: { color, width: 1.5, dash: kind === "limit" ? "dash" : "dot" },
      label: { text: `${word} ${value}`, textposition: "end", font: { size: 11, color } },
    };
    return [{ ...line, ...ends }];
  });
}

/**
 * Fills a menu with quantities, keeps what the reader had chosen in it, and gives that.
 * @param {string} id @param {number[]} offered @param {number} usual
 * @param {string} [none] The words for an entry that stands for no quantity, as -1.
 * @returns {number}
 */
export function menu(id, offered, usual, none) {
  const select = /** @type {HTMLSelectElement} */ (byId(id));
  const entries = offered.map((at) => [String(at), state.run.quantities[at].label]);
  if (none) entries.unshift(["-1", none]);
  // A menu that is filled again closes under the reader's hand.
  if (select.dataset.entries !== JSON.stringify(entries)) {
    select.replaceChildren(...entries.map(([value, text]) => element("option", { value }, text)));
    select.dataset.entries = JSON.stringify(entries);
    select.value = String(usual);
  }
  return Number(select.value);
}
