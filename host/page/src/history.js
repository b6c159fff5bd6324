// The run over time: its progress, and its side readings.

import { draw, INK, plainAxis } from "./plot.js";
import { state } from "./state.js";
import { byId, element } from "./text.js";

/** @returns {void} */
export function drawProgress() {
  const { title, probes: x, values: y, expected } = state.run.progress;
  byId("progress").hidden = !x.length;
  if (!x.length) return;
  /** @type {import("./plot.js").Trace[]} */
  const traces = [
    {
      name: "so far",
      x,
      y,
      mode: x.length > 1 ? "lines" : "markers",
      line: { shape: "hv", color: INK, width: 2.5 },
    },
  ];
  if (expected) {
    const ends = { x: [x[x.length - 1], expected[0]], y: [y[y.length - 1], expected[1]] };
    traces.push({ name: "expected", ...ends, mode: "lines", line: { dash: "dot", color: "#111" } });
  }
  draw(byId("progress"), traces, {
    xaxis: { ...plainAxis("probe"), rangemode: "tozero" },
    yaxis: plainAxis(title),
    showlegend: traces.length > 1,
  });
}

/** @returns {Generator<void>} */
export function* drawSideReadings() {
  const [holder, { side, probes }] = [byId("side"), state.run];
  byId("sides").hidden = !side.length;
  for (const [at, name] of side.entries()) {
    const place = holder.children[at] ?? holder.appendChild(element("div", { className: "plot" }));
    const some = probes.filter((probe) => probe.side[at] !== null);
    // Rows that were imported share one time, so then their order is all there is.
    const isTimed =
      new Set(some.map((probe) => probe.time)).size > some.length / 2 &&
      some.every((probe) => probe.time);
    const x = some.map((probe) =>
      isTimed ? new Date(1000 * (probe.time ?? 0)).toISOString() : probe.id,
    );
    const text = some.map((probe) => `probe ${probe.id}: ${probe.side[at]}`);
    /** @type {import("./plot.js").Trace} */
    const trace = {
      x,
      y: some.map((probe) => probe.side[at]),
      text,
      hoverinfo: "text",
      mode: "lines+markers",
      line: { color: INK, width: 1 },
    };
    const xaxis = plainAxis(isTimed ? "time (UTC)" : "probe");
    draw(/** @type {HTMLElement} */ (place), [trace], {
      xaxis: { ...xaxis, type: isTimed ? "date" : "linear" },
      yaxis: plainAxis(name),
    });
    yield;
  }
}
