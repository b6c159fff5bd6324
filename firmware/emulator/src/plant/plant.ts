// What is wired to the Pico. It sees pins and buses, and knows nothing of the firmware.
// docs/boards.md gives its equations.

import { GPIOPinState, type RP2040 } from "rp2040js";
import { Ads1115, Ina219, Mcp4725 } from "./chips.js";
import { I2cBus } from "./i2c.js";
import { type Level, Meter } from "./meter.js";

const SUPPLY = 3.3;
const [GREEN, RED, SDA, SCL, LED] = [2, 3, 4, 5, 25];
const [LOAD_OHMS, SHUNT_OHMS, GAIN] = [20, 0.1, 3];

export interface Outputs {
  /** Each pin that is driven, but for the bus and the LED. */
  pins: Record<string, Level>;
  dac: number;
}

export class Plant {
  readonly bus = new I2cBus();
  readonly meters: Meter[];
  /** An outside source of light, in the LEDs' own unit. */
  daylight = 0.05;
  private readonly dac = new Mcp4725();
  private chip?: RP2040;

  constructor(now: () => number) {
    this.meters = Array.from({ length: 30 }, () => new Meter(now));
    const dac = (): number => (SUPPLY * this.dac.code) / 4096;
    const channels = [dac, (): number => this.volts(1), (): number => this.volts(0)];
    const load = (): { shunt: number; bus: number } => {
      return { shunt: (GAIN * dac() * SHUNT_OHMS) / LOAD_OHMS, bus: GAIN * dac() };
    };
    this.bus.targets.set(0x60, this.dac);
    this.bus.targets.set(0x48, new Ads1115(now, (channel) => channels[channel]?.() ?? 0));
    this.bus.targets.set(0x40, new Ina219(now, load));
  }

  get isLit(): boolean {
    return this.meters[LED].isHigh;
  }

  get outputs(): Outputs {
    const levels = this.meters.flatMap(({ level }, pin) =>
      level && ![SDA, SCL, LED].includes(pin) ? [[`GP${pin}`, level]] : [],
    );
    return { pins: Object.fromEntries(levels), dac: this.dac.code };
  }

  /** A chip that has just been reset drives nothing. */
  connect(chip: RP2040): void {
    this.chip = chip;
    for (const [pin, meter] of this.meters.entries()) {
      meter.change(GPIOPinState.Input);
      chip.gpio[pin].addListener((state) => {
        meter.change(state);
        if (pin === SDA || pin === SCL) {
          this.settleBus();
        }
      });
    }
    this.settleBus();
    const convert = chip.adc.onADCRead;
    chip.adc.onADCRead = (channel): void => {
      const counts = Math.round((4096 * this.volts(channel)) / SUPPLY);
      chip.adc.channelValues[channel] = Math.min(4095, counts);
      convert(channel);
    };
  }

  settleBus(): void {
    const { sda, scl } = this.bus.settle({
      sda: !this.meters[SDA].isLow,
      scl: !this.meters[SCL].isLow,
    });
    this.chip?.gpio[SDA].setInputValue(sda);
    this.chip?.gpio[SCL].setInputValue(scl);
  }

  /** On GP26 a photoresistor's divider; on GP27 and GP28 the two LEDs' pins, smoothed. */
  private volts(channel: number): number {
    const [green, red] = [GREEN, RED].map((pin) => this.meters[pin].level?.duty ?? 0);
    const conductance = (this.daylight + green + 0.45 * red) ** 0.7;
    return SUPPLY * ([conductance / (conductance + 0.6), green, red][channel] ?? 0);
  }
}
