// A W25Q16 flash chip, as its SPI commands show it. It outlives every reset.

export const FLASH_BYTES = 2 << 20;
export const SECTOR = 4096;
const PAGE = 256;
/** The data sheet's typical times, in nanoseconds. */
const PROGRAM_TIME = 400e3;
const ERASE_TIME = 45e6;
const UNIQUE_ID = [0xe6, 0x60, 0x58, 0x38, 0x83, 0x12, 0x34, 0x56];

enum Command {
  Program = 0x02,
  Read = 0x03,
  Status = 0x05,
  EnableWrite = 0x06,
  EraseSector = 0x20,
  SecondStatus = 0x35,
  UniqueId = 0x4b,
}

export class FlashChip {
  /** The power fails half-way through the program or erase that brings this to 0. */
  writesUntilCut = Number.POSITIVE_INFINITY;
  onCut: () => void = () => {};
  onChange: (offset: number, length: number) => void = () => {};
  private bytes: number[] = [];
  private mayWrite = false;
  private busyUntil = 0;

  constructor(
    readonly cells: Uint8Array,
    private readonly now: () => number,
  ) {}

  get isBusy(): boolean {
    return this.now() < this.busyUntil;
  }

  powerOn(): void {
    this.bytes = [];
    this.mayWrite = false;
    this.busyUntil = 0;
  }

  /** One byte in and one out, while it is selected. */
  exchange(byte: number): number {
    const place = this.bytes.push(byte) - 1;
    switch (place > 0 ? this.bytes[0] : undefined) {
      case Command.Status:
        return Number(this.isBusy) | (Number(this.mayWrite) << 1);
      case Command.SecondStatus:
        // Quad mode is on from the factory.
        return 0x02;
      case Command.Read:
        return place < 4 ? 0xff : this.cells[(this.address() + place - 4) % FLASH_BYTES];
      case Command.UniqueId:
        return UNIQUE_ID[place - 5] ?? 0xff;
      default:
        return 0xff;
    }
  }

  deselect(): void {
    const [command, address, data] = [this.bytes[0], this.address(), this.bytes.slice(4)];
    const isWhole = this.bytes.length >= 4;
    this.bytes = [];
    if (this.isBusy) {
      return;
    }
    if (command === Command.EnableWrite) {
      this.mayWrite = true;
    } else if (command === Command.Program && this.mayWrite && isWhole) {
      const start = address - (address % PAGE);
      const wanted = this.cells.slice(start, start + PAGE);
      for (const [index, byte] of data.entries()) {
        wanted[(address + index) % PAGE] &= byte;
      }
      this.write(start, wanted, PROGRAM_TIME);
    } else if (command === Command.EraseSector && this.mayWrite && isWhole) {
      this.write(address - (address % SECTOR), new Uint8Array(SECTOR).fill(0xff), ERASE_TIME);
    }
  }

  private address(): number {
    return ((this.bytes[1] << 16) | (this.bytes[2] << 8) | this.bytes[3]) % FLASH_BYTES;
  }

  private write(start: number, wanted: Uint8Array, time: number): void {
    const isCut = --this.writesUntilCut === 0;
    const changed = [...wanted.keys()].filter((at) => wanted[at] !== this.cells[start + at]);
    for (const at of isCut ? changed.slice(0, changed.length >> 1) : changed) {
      this.cells[start + at] = wanted[at];
    }
    this.mayWrite = false;
    this.busyUntil = this.now() + time;
    this.onChange(start, wanted.length);
    if (isCut) {
      this.onCut();
    }
  }
}
