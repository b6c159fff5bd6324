// Three I²C chips, after their data sheets. A conversion takes its time, and until then a register
// holds the last one.

import type { Target } from "./i2c.js";

type Clock = () => number;

const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, Math.round(value)));

export class Mcp4725 implements Target {
  /** Its EEPROM has the middle of the scale, from the factory. */
  code = 2048;

  write([high, low]: number[]): void {
    if (high >> 4 === 0 && low !== undefined) {
      this.code = (high << 8) | low;
    }
  }

  read(): number[] {
    return [0xc0, this.code >> 4, (this.code << 4) & 255];
  }
}

/** A chip of 16-bit registers behind a pointer. */
abstract class Converter implements Target {
  private pointer = 0;
  private due?: number;

  constructor(private readonly now: Clock) {}

  protected get isConverting(): boolean {
    return this.due !== undefined;
  }

  write([pointer, high, low]: number[]): void {
    this.catchUp();
    this.pointer = pointer;
    const time = low === undefined ? undefined : this.set(pointer, (high << 8) | low);
    this.due = time === undefined ? this.due : this.now() + time;
  }

  read(): number[] {
    this.catchUp();
    const word = this.get(this.pointer);
    return [(word >> 8) & 255, word & 255];
  }

  private catchUp(): void {
    if (this.due !== undefined && this.now() >= this.due) {
      this.due = undefined;
      this.convert();
    }
  }

  /** Gives the nanoseconds of the conversion that this starts, if it starts one. */
  protected abstract set(register: number, word: number): number | undefined;
  protected abstract get(register: number): number;
  protected abstract convert(): void;
}

export class Ads1115 extends Converter {
  private configuration = 0x0583;
  private result = 0;

  constructor(
    now: Clock,
    private readonly volts: (channel: number) => number,
  ) {
    super(now);
  }

  protected set(register: number, word: number): number | undefined {
    if (register !== 1) {
      return undefined;
    }
    this.configuration = word & 0x7fff;
    const rate = [8, 16, 32, 64, 128, 250, 475, 860][(word >> 5) & 7];
    return word & 0x8000 && !this.isConverting ? 1e9 / rate : undefined;
  }

  protected get(register: number): number {
    return register === 0 ? this.result : this.configuration | (this.isConverting ? 0 : 0x8000);
  }

  protected convert(): void {
    const choice = (this.configuration >> 12) & 7;
    const range = [6.144, 4.096, 2.048, 1.024, 0.512][(this.configuration >> 9) & 7] ?? 0.256;
    const pair = [
      [0, 1],
      [0, 3],
      [1, 3],
      [2, 3],
    ][choice];
    const volts = pair ? this.volts(pair[0]) - this.volts(pair[1]) : this.volts(choice - 4);
    this.result = clamp((volts / range) * 32768, -32768, 32767);
  }
}

export class Ina219 extends Converter {
  private configuration = 0x399f;
  private shunt = 0;
  private bus = 0;
  private isReady = false;

  constructor(
    now: Clock,
    private readonly volts: () => { shunt: number; bus: number },
  ) {
    super(now);
  }

  protected set(register: number, word: number): number | undefined {
    if (register !== 0) {
      return undefined;
    }
    [this.configuration, this.isReady] = [word, false];
    return word & 3 ? 2 * 532e3 : undefined;
  }

  protected get(register: number): number {
    // Reading the power clears the flag.
    this.isReady &&= register !== 3;
    return [this.configuration, this.shunt, (this.bus << 3) | (+this.isReady << 1)][register] ?? 0;
  }

  protected convert(): void {
    const [{ shunt, bus }, most] = [this.volts(), 4000 << ((this.configuration >> 11) & 3)];
    this.shunt = clamp(shunt / 10e-6, -most, most);
    this.bus = clamp(bus / 4e-3, 0, 8000);
    this.isReady = true;
  }
}
