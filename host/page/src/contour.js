// The model over any two setpoints, with the others as at the chosen probe.

import { isForbidden } from "./forbidden.js";
import { axisOf, draw, menu, titleOf, WARNING } from "./plot.js";
import { predict } from "./posterior.js";
import { edgesOf, fitted, moved, SHADE, stretches } from "./slices.js";
import { isLog, isPlotted, ofKind, state } from "./state.js";
import { byId, literal, shortened } from "./text.js";

/** @type {[number, string][]} From light to dark, so that it reads in grey. */
const SHADES = [
  [0, "#f4f9fd"],
  [1, "#4f97cf"],
];

/** @param {Probe} probe @returns {Generator<void>} */
export function* drawContour(probe) {
  const setpoints = ofKind("setpoint").filter((at) => state.run.quantities[at].grid.length > 1);
  byId("map").hidden = setpoints.length < 2;
  if (setpoints.length < 2) return;
  const output = menu("mapped", fitted(), fitted()[0]);
  const across = menu("map-across", setpoints, setpoints[0]);
  const others = setpoints.filter((at) => at !== across);
  const up = menu("map-up", others, others[0]);
  const [x, y] = [across, up].map((at) => state.run.quantities[at].grid);
  const points = y.map((_, row) =>
    x.map((_, column) =>
      moved(probe, [
        [across, column],
        [up, row],
      ]),
    ),
  );

  /** @param {number} at @returns {Generator<void, number[][]>} */
  function* means(at) {
    const fit = /** @type {Fit} */ (state.run.fits[at]);
    const rows = [];
    for (const row of points) {
      rows.push(
        predict(
          fit,
          row.map((one) => one.places),
          [0],
        ).flat(),
      );
      yield;
    }
    return rows;
  }
  const isSmooth = [across, up].every((at) => !state.run.quantities[at].categories);
  /** @type {import("./plot.js").Trace[]} */
  const traces = [
    {
      type: isSmooth ? "contour" : "heatmap",
      x,
      y,
      z: yield* means(output),
      colorscale: SHADES,
      line: { color: "#35546f", width: 0.7 },
      contours: { showlabels: true },
      colorbar: {
        thickness: 12,
        title: { text: literal(shortened(titleOf(output), 40)), side: "right" },
      },
      hovertemplate: "%{x}, %{y}: %{z:.5~g}<extra></extra>",
    },
  ];
  for (const at of ofKind("limit").filter((at) => isSmooth && state.run.fits[at])) {
    const [{ min, max }, z] = [state.run.quantities[at], yield* means(at)];
    for (const bound of [min, max].filter((bound) => bound !== null)) {
      const contours = {
        start: bound,
        end: bound,
        size: 1,
        coloring: /** @type {const} */ ("none"),
      };
      traces.push({
        type: "contour",
        x,
        y,
        z,
        autocontour: false,
        contours,
        showscale: false,
        hoverinfo: "skip",
        line: { color: WARNING, width: 2.5, dash: "dash" },
      });
    }
  }
  /** @param {Probe[]} some @param {Partial<Plotly.PlotMarker>} marker @returns {import("./plot.js").Trace} */
  const dots = (some, marker) => ({
    mode: "markers",
    x: some.map((one) => one.values[across]),
    y: some.map((one) => one.values[up]),
    marker,
    hoverinfo: "skip",
    cliponaxis: false,
  });
  const isInside = (/** @type {Probe} */ one) =>
    [across, up].every((at) => {
      const [edges, value] = [edgesOf(at), one.values[at] ?? NaN];
      return edges[0] <= value && value <= edges[edges.length - 1];
    });
  traces.push(
    dots(
      state.run.probes.filter((one) => isPlotted(one) && isInside(one)),
      { color: "#333", size: 4 },
    ),
  );
  traces.push(
    dots([probe].filter(isInside), {
      color: "#111",
      size: 13,
      symbol: "diamond",
      line: { color: "#fff", width: 1.5 },
    }),
  );

  const [columns, rows] = [edgesOf(across), edgesOf(up)];
  const path = points.flatMap((row, index) =>
    stretches(row.map((one) => isForbidden(one.values))).map(
      ([from, to]) =>
        `M${columns[from]},${rows[index]}H${columns[to]}V${rows[index + 1]}H${columns[from]}Z`,
    ),
  );
  /** @type {Partial<Plotly.Shape>[]} */
  const shapes = path.length
    ? [
        {
          type: "path",
          name: "forbidden",
          path: path.join(""),
          fillcolor: SHADE,
          line: { width: 0 },
        },
      ]
    : [];
  const [xaxis, yaxis] = [across, up].map((at) => {
    const edges = edgesOf(at).map((edge) => (isLog(at) ? Math.log10(edge) : edge));
    return { ...axisOf(at), range: [edges[0], edges[edges.length - 1]] };
  });
  draw(byId("contour"), traces, { xaxis, yaxis, shapes });
}
