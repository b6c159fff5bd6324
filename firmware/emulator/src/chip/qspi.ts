// The way from the RP2040 to its flash, which rp2040js leaves out. With it the real ROM finds boot2,
// checks it, and programs and erases as it does on a board.

import { BasePeripheral, type RP2040 } from "rp2040js";
import type { FlashChip } from "./flash.js";

const CONTROL = 0x00;
const FRAMES = 0x04;
const ENABLE = 0x08;
const RECEIVED = 0x24;
const STATUS = 0x28;
const DATA = 0x60;
const SELECT_CONTROL = 0x0c;

/** Registers that only hold what they are given, and start at 0. */
export class Registers extends BasePeripheral {
  onWrite: (offset: number, value: number) => void = () => {};
  protected readonly words = new Map<number, number>();

  override readUint32(offset: number): number {
    return this.words.get(offset) ?? 0;
  }

  override writeUint32(offset: number, value: number): void {
    this.words.set(offset, value >>> 0);
    this.onWrite(offset, value);
  }
}

class Ssi extends Registers {
  isSelectForced = false;
  private outgoing: number[] = [];
  private incoming: number[] = [];

  constructor(
    chip: RP2040,
    private readonly flash: FlashChip,
  ) {
    super(chip, "SSI");
  }

  override readUint32(offset: number): number {
    this.transfer();
    switch (offset) {
      case RECEIVED:
        return this.incoming.length;
      case STATUS:
        // There is room to send, nothing waits to be sent, and perhaps something has come.
        return 0b0110 | (this.incoming.length > 0 ? 0b1000 : 0);
      case DATA:
        return this.incoming.shift() ?? 0;
      default:
        return super.readUint32(offset);
    }
  }

  override writeUint32(offset: number, value: number): void {
    if (offset === DATA) {
      this.outgoing.push(value & 0xff);
      return;
    }
    this.transfer();
    if (offset === ENABLE && value === 0) {
      this.incoming = [];
    }
    super.writeUint32(offset, value);
  }

  /** Left to itself, it selects the chip until it has nothing more to send or to fetch. */
  transfer(): void {
    const control = super.readUint32(CONTROL);
    const [isQuad, isCommandThenRead] = [(control >> 21) & 3, ((control >> 8) & 3) === 3];
    const sent = this.outgoing.splice(0);
    if (sent.length === 0 || isQuad) {
      return;
    }
    const echoes = sent.map((byte) => this.flash.exchange(byte));
    const fetch = (): number[] =>
      Array.from({ length: super.readUint32(FRAMES) + 1 }, () => this.flash.exchange(0));
    this.incoming.push(...(isCommandThenRead ? fetch() : echoes));
    if (!this.isSelectForced) {
      this.flash.deselect();
    }
  }
}

export function wireFlash(chip: RP2040, flash: FlashChip): void {
  const [ssi, pins] = [new Ssi(chip, flash), new Registers(chip, "IO_QSPI")];
  pins.onWrite = (offset, value): void => {
    if (offset === SELECT_CONTROL) {
      ssi.transfer();
      ssi.isSelectForced = ((value >> 8) & 3) === 2;
      if (!ssi.isSelectForced) {
        flash.deselect();
      }
    }
  };
  chip.peripherals[0x18000] = ssi;
  chip.peripherals[0x40018] = pins;
  chip.peripherals[0x14000] = new Registers(chip, "XIP_CTRL");
  chip.peripherals[0x40064] = new Registers(chip, "VREG_AND_CHIP_RESET");
  // The select line is high unless BOOTSEL is held.
  chip.qspi[1].padValue |= 0x40;
  chip.qspi[1].setInputValue(true);
}
