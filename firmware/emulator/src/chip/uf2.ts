// A UF2 file, taken as the RP2040's ROM takes one: block by block, and only those meant for it.

import { FLASH_BYTES, SECTOR } from "./flash.js";

const BLOCK = 512;
const PAYLOAD = 256;
const MAGIC: [number, number][] = [
  [0, 0x0a324655],
  [4, 0x9e5d5157],
  [508, 0x0ab16f30],
];
const NOT_FOR_FLASH = 1;
const HAS_FAMILY = 0x2000;
const RP2040 = 0xe48bff56;
const FLASH_START = 0x10000000;

/** Each sector that it touches is erased first. The others, and so the journal, stay as they are. */
export function loadUf2(file: Buffer, flash: Uint8Array): void {
  const erased = new Set<number>();
  const numbers = new Set<number>();
  let total = 0;
  for (let start = 0; start + BLOCK <= file.length; start += BLOCK) {
    const word = (offset: number): number => file.readUInt32LE(start + offset);
    const isOurs = (word(8) & (HAS_FAMILY | NOT_FOR_FLASH)) === HAS_FAMILY && word(28) === RP2040;
    if (MAGIC.some(([offset, magic]) => word(offset) !== magic) || !isOurs) {
      continue;
    }
    const offset = word(12) - FLASH_START;
    if (word(16) !== PAYLOAD || offset % PAYLOAD !== 0 || offset < 0 || offset >= FLASH_BYTES) {
      throw new Error(`block ${start / BLOCK} of the UF2 is no page of the flash`);
    }
    const sector = offset - (offset % SECTOR);
    if (!erased.has(sector)) {
      erased.add(sector);
      flash.fill(0xff, sector, sector + SECTOR);
    }
    flash.set(file.subarray(start + 32, start + 32 + PAYLOAD), offset);
    numbers.add(word(20));
    total = word(24);
  }
  if (total === 0 || numbers.size !== total) {
    throw new Error(`the UF2 has ${numbers.size} of its ${total} blocks for an RP2040`);
  }
}
