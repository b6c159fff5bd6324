// A USB host: it enumerates the chip, opens its serial port, and keeps asking whether it is alive.

import type { RP2040 } from "rp2040js";

const AVAILABLE = 1 << 10;
const FULL = 1 << 15;
const LENGTH = 0x3ff;
const PACKET = 64;
/** In nanoseconds. */
const RESET_TIME = 50e6;
const ASKING_EVERY = 50e6;

type Steps<T = void> = Generator<void, T>;

export interface Descriptor {
  ids: string;
  manufacturer?: string;
  product?: string;
  serial?: string;
}

export class UsbHost {
  descriptor?: Descriptor;
  isOpen = false;
  /** The longest that a request has gone unanswered, in nanoseconds. */
  longestWait = 0;
  private readonly steps: Steps;
  private isEnabled = false;
  private endpoints = { in: 0, out: 0 };

  constructor(
    private readonly chip: RP2040,
    private readonly toDevice: number[],
    private readonly fromDevice: number[],
  ) {
    // Its own handling ends a transfer as soon as a buffer is offered, and loses one at a bus reset.
    chip.usbCtrl.DPRAMUpdated = (): void => {};
    chip.usbCtrl.onUSBEnabled = (): void => {
      this.isEnabled = true;
    };
    this.steps = this.attend();
  }

  /** One turn of the bus. */
  step(): void {
    this.steps.next();
    if (this.isOpen) {
      this.fromDevice.push(...(this.take(this.endpoints.in) ?? []));
      const packet = this.toDevice.slice(0, PACKET);
      if (packet.length > 0 && this.give(this.endpoints.out, packet)) {
        this.toDevice.splice(0, packet.length);
      }
    }
  }

  private *attend(): Steps {
    while (!this.isEnabled) {
      yield;
    }
    this.chip.usbCtrl.resetDevice();
    yield* this.wait(RESET_TIME);
    yield* this.request(0x00, 5, 1, 0);
    const device = yield* this.request(0x80, 6, 0x100, 18);
    const id = (at: number): string => device.readUInt16LE(at).toString(16).padStart(4, "0");
    const descriptor: Descriptor = { ids: `${id(8)}:${id(10)}` };
    for (const [place, key] of (["manufacturer", "product", "serial"] as const).entries()) {
      const text = yield* this.request(0x80, 6, 0x300 + device[14 + place], 255, 0x409);
      descriptor[key] = text.toString("utf16le", 2);
    }
    this.descriptor = descriptor;
    if (device[4] !== 2) {
      return;
    }
    this.findEndpoints(yield* this.request(0x80, 6, 0x200, 255));
    yield* this.request(0x00, 9, 1, 0);
    // DTR and RTS.
    yield* this.request(0x21, 0x22, 3, 0);
    this.isOpen = true;
    for (;;) {
      yield* this.wait(ASKING_EVERY);
      const start = this.chip.clock.nanos;
      yield* this.request(0x80, 0, 0, 2);
      this.longestWait = Math.max(this.longestWait, this.chip.clock.nanos - start);
    }
  }

  private findEndpoints(configuration: Buffer): void {
    for (let at = 0; at < configuration.length; at += configuration[at]) {
      const [, type, address, attributes] = configuration.subarray(at);
      if (type === 5 && attributes === 2) {
        this.endpoints[address & 0x80 ? "in" : "out"] = address & 15;
      }
    }
  }

  private *wait(nanoseconds: number): Steps {
    for (const end = this.chip.clock.nanos + nanoseconds; this.chip.clock.nanos < end; ) {
      yield;
    }
  }

  private *request(
    type: number,
    request: number,
    value: number,
    length: number,
    index = 0,
  ): Steps<Buffer> {
    const fields = [value, index, length].flatMap((field) => [field & 255, field >> 8]);
    this.chip.usbCtrl.sendSetupPacket(Uint8Array.from([type, request, ...fields]));
    const reply: number[] = [];
    for (let isOver = false; !isOver; ) {
      yield;
      const packet = this.take(0);
      reply.push(...(packet ?? []));
      isOver = packet !== undefined && (packet.length < PACKET || reply.length >= length);
    }
    // A device must see each stage end before the next begins.
    yield* this.wait(2e6);
    while (length > 0 && !this.give(0, [])) {
      yield;
    }
    yield* this.wait(2e6);
    return Buffer.from(reply);
  }

  private take(endpoint: number): number[] | undefined {
    return this.transfer(endpoint, false, (control, start) => {
      const bytes = [...this.chip.usbDPRAM.subarray(start, start + (control & LENGTH))];
      return [control & ~FULL, bytes];
    });
  }

  private give(endpoint: number, bytes: number[]): boolean {
    const given = this.transfer(endpoint, true, (control, start) => {
      this.chip.usbDPRAM.set(bytes, start);
      return [(control & ~LENGTH) | FULL | bytes.length, bytes];
    });
    return given !== undefined;
  }

  /** Nothing happens, as after a NAK, unless the device has offered a buffer. */
  private transfer(
    endpoint: number,
    isOut: boolean,
    work: (control: number, start: number) => [number, number[]],
  ): number[] | undefined {
    const [memory, offset] = [this.chip.usbDPRAMView, 8 * endpoint + (isOut ? 4 : 0)];
    const control = memory.getUint32(0x80 + offset, true);
    if ((control & AVAILABLE) === 0) {
      return undefined;
    }
    const start = endpoint === 0 ? 0x100 : memory.getUint32(offset, true) & 0xffc0;
    const [after, bytes] = work(control & ~AVAILABLE, start);
    memory.setUint32(0x80 + offset, after, true);
    // biome-ignore lint/complexity/useLiteralKeys: it is private, and there is no other way in
    this.chip.usbCtrl["indicateBufferReady"](endpoint, isOut);
    return bytes;
  }
}
