// A Pico on its bench, through every reset, and a record of what the plant has seen of it.

import { FlashChip } from "./chip/flash.js";
import { type Lasting, Processor } from "./chip/processor.js";
import { Translator } from "./chip/translator.js";
import { UsbHost } from "./chip/usb.js";
import { type Outputs, Plant } from "./plant/plant.js";
import type { Terminal } from "./terminal.js";

/** A turn of the USB bus, in nanoseconds. */
const TURN = 250e3;
const MOST_EVENTS = 20_000;

/** `ms` is the time since the last reset, whose cause is given with the outputs just before it. */
type Event = Outputs & { ms: number; reset?: string; hardFaults?: number };

export class Board {
  readonly flash: FlashChip;
  readonly plant = new Plant(() => this.nanoseconds);
  processor: Processor;
  usb: UsbHost;
  isPlugged = true;
  /** Each change of the outputs, and each reset. */
  events: Event[] = [];
  /** The times in milliseconds at which the LED has changed. */
  blinks: number[] = [];
  /** The pins that were high during every byte sent on the UART. */
  highWhileSending?: number[];
  private readonly lasting: Lasting;
  private earlier = 0;
  private latest = { outputs: "", isLit: false };
  private nextByteAt = 0;

  constructor(
    rom: Uint32Array,
    cells: Uint8Array,
    private readonly ports: { usb: Terminal; uart: Terminal },
    translates: boolean,
  ) {
    const [ram, registers] = [new Uint8Array(264 << 10), new Uint32Array(16)];
    this.flash = new FlashChip(cells, () => this.nanoseconds);
    this.flash.onCut = (): void => this.reset("power");
    const translator = translates ? new Translator(registers, ram, cells) : undefined;
    this.lasting = { rom, ram, registers, flash: this.flash, translator };
    this.processor = new Processor(this.lasting);
    this.usb = this.wire();
  }

  get nanoseconds(): number {
    return this.earlier + (this.processor?.nanoseconds ?? 0);
  }

  reset(cause: string): void {
    this.processor.resetBy ??= cause;
  }

  /** Runs for a millisecond, or a little more. */
  run(): void {
    for (const end = this.nanoseconds + 1e6; this.nanoseconds < end; ) {
      this.processor.run(TURN);
      if (this.processor.resetBy !== undefined) {
        this.restart(this.processor.resetBy);
      }
      if (this.isPlugged) {
        this.usb.step();
      }
      this.feedUart();
    }
    this.observe();
  }

  private restart(cause: string): void {
    const { nanoseconds, hardFaults } = this.processor;
    this.record({ ms: nanoseconds / 1e6, reset: cause, hardFaults, ...this.plant.outputs });
    this.earlier += nanoseconds;
    this.flash.powerOn();
    if (cause === "power") {
      this.lasting.ram.fill(0xa5);
    }
    this.processor = new Processor(this.lasting, cause === "power" ? undefined : this.processor);
    this.ports.usb.incoming.length = 0;
    this.usb = this.wire();
  }

  private wire(): UsbHost {
    const { chip } = this.processor;
    this.plant.connect(chip);
    chip.uart[1].onByte = (byte): void => {
      if (chip.uart[1].enabled && chip.gpio[8].functionSelect === 2) {
        const pins = this.highWhileSending ?? [...this.plant.meters.keys()];
        this.highWhileSending = pins.filter((pin) => this.plant.meters[pin].isHigh);
        this.ports.uart.outgoing.push(byte);
      }
    };
    return new UsbHost(chip, this.ports.usb.incoming, this.ports.usb.outgoing);
  }

  /** Bytes come no faster than the baud rate lets them, and are lost on a UART that is off. */
  private feedUart(): void {
    const { uart, gpio } = this.processor.chip;
    const [{ incoming }, now] = [this.ports.uart, this.nanoseconds];
    if (!uart[1].enabled || gpio[9].functionSelect !== 2) {
      incoming.length = 0;
    }
    this.nextByteAt = Math.max(this.nextByteAt, now - TURN);
    for (
      ;
      incoming.length > 0 && this.nextByteAt <= now;
      this.nextByteAt += 10e9 / uart[1].baudRate
    ) {
      uart[1].feedByte(incoming.shift() ?? 0);
    }
  }

  private observe(): void {
    const { outputs, isLit } = this.plant;
    const seen = { outputs: JSON.stringify(outputs), isLit };
    if (seen.outputs !== this.latest.outputs) {
      this.record({ ms: this.processor.nanoseconds / 1e6, ...outputs });
    }
    if (isLit !== this.latest.isLit) {
      this.blinks = [...this.blinks.slice(-20), this.nanoseconds / 1e6];
    }
    this.latest = seen;
  }

  private record(event: Event): void {
    if (this.events.push(event) > MOST_EVENTS) {
      this.events.splice(0, MOST_EVENTS / 2);
    }
  }
}
