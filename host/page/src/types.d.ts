// What report/data.rs writes into the page.

/** A setpoint, an objective, a limit, or the probes' order. Categories count from 0. */
interface Quantity {
  kind: "setpoint" | "objective" | "limit" | "order";
  name: string;
  /** With its unit. */
  label: string;
  unit: string | null;
  categories: string[] | null;
  log: boolean;
  goal: "max" | "min" | "target" | null;
  target: number | null;
  /** A setpoint's bounds, or a limit's. */
  min: number | null;
  max: number | null;
  /** Whether it is judged by the model's means. */
  modelled: boolean;
  /** Some of a setpoint's values, and the model's coordinate for each. */
  grid: number[];
  places: number[];
}

interface Probe {
  id: number;
  kind:
    | "front"
    | "dominated"
    | "outside"
    | "incomplete"
    | "wild"
    | "failed"
    | "pending"
    | "retracted";
  /** That in words, with its reason. */
  status: string;
  /** For each quantity: what it is judged by, what was read, and the model's deviation. */
  values: (number | null)[];
  read: (number | null)[];
  deviations: (number | null)[];
  /** The model's coordinate for each setpoint. */
  places: number[];
  side: (number | null)[];
  /** Seconds since 1970. */
  time: number | null;
  command: string | null;
}

/** The terms of one output's fitted model: see the core's `Terms`. */
interface Fit {
  gaussian: boolean;
  trend: number;
  weights: number[];
  /** Each row of `Run.rows` that has this reading, and its weight in the mean. */
  rows: number[];
  alpha: number[];
  mean: number;
  signal: number;
  needless: number;
  tried: number;
  noise: number;
  scatter: number;
  bend: number;
  zero: number;
  slope: number;
}

type Step = ["number" | "name", number] | ["unary" | "binary" | "compare" | "chain", string];

interface Run {
  quantities: Quantity[];
  probes: Probe[];
  balanced: number | null;
  side: string[];
  /** The measured probes, in the model's coordinates. */
  rows: number[][];
  /** For each quantity. */
  fits: (Fit | null)[];
  constraints: Step[][];
  progress: { title: string; probes: number[]; values: number[]; expected: number[] | null };
}

/** What `watch` sends: the run, and the HTML of each part that is text, by its element's id. */
interface Update {
  run: Run;
  parts: Record<string, string>;
}
