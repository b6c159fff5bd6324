// What an oscilloscope would say of one pin, from its edges alone.

import { GPIOPinState } from "rp2040js";

/** No PWM is slower than this, in nanoseconds. */
const LONGEST_PERIOD = 130e6;

export interface Level {
  duty: number;
  hertz: number;
}

export class Meter {
  private state = GPIOPinState.Input;
  private roseAt = Number.NEGATIVE_INFINITY;
  private fellAt = 0;
  private period = 0;
  private wave?: Level;

  constructor(private readonly now: () => number) {}

  get isHigh(): boolean {
    return this.state === GPIOPinState.High;
  }

  get isLow(): boolean {
    return this.state === GPIOPinState.Low;
  }

  /** Nothing if the pin is not driven. A steady one has 0 Hz. */
  get level(): Level | undefined {
    if (!this.isHigh && !this.isLow) {
      return undefined;
    }
    const isLive = this.now() - this.roseAt <= 1.01 * this.period;
    return isLive && this.wave ? this.wave : { duty: Number(this.isHigh), hertz: 0 };
  }

  change(state: GPIOPinState): void {
    const [now, wasHigh] = [this.now(), this.isHigh];
    this.state = state;
    if (this.isHigh && !wasHigh) {
      const period = now - this.roseAt;
      const isRegular = period < LONGEST_PERIOD && Math.abs(period / this.period - 1) < 0.01;
      const round = (value: number): number => Number(value.toPrecision(5));
      const duty = Number(((this.fellAt - this.roseAt) / period).toFixed(4));
      this.wave = isRegular ? { duty, hertz: round(1e9 / period) } : undefined;
      [this.roseAt, this.period] = [now, period];
    } else if (wasHigh) {
      this.fellAt = now;
    }
  }
}
