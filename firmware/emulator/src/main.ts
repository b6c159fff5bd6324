// Runs a UF2 until it is stopped. firmware/emulate lists the options.

import { existsSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { createInterface } from "node:readline";
import { setImmediate, setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Board } from "./board.js";
import { FLASH_BYTES } from "./chip/flash.js";
import { loadUf2 } from "./chip/uf2.js";
import { obey } from "./commands.js";
import { Terminal } from "./terminal.js";

/** Time that the board has lost is not made up for, or it would hurry its instruments. */
const MOST_LAG_MILLISECONDS = 5;

const text = { type: "string" } as const;
const flag = { type: "boolean" } as const;
const { values } = parseArgs({
  options: {
    rom: text,
    usb: text,
    uart: text,
    uf2: text,
    flash: text,
    commands: flag,
    interpret: flag,
    fast: flag,
  },
});

const cells = new Uint8Array(FLASH_BYTES).fill(0xff);
if (values.flash !== undefined && existsSync(values.flash)) {
  cells.set(readFileSync(values.flash));
}
loadUf2(readFileSync(values.uf2 ?? ""), cells);
const rom = new Uint32Array(Uint8Array.from(readFileSync(Number(values.rom))).buffer);
const ports = { usb: new Terminal(values.usb ?? ""), uart: new Terminal(values.uart ?? "") };
const board = new Board(rom, cells, ports, !values.interpret);

if (values.flash !== undefined) {
  writeFileSync(values.flash, cells);
  const file = openSync(values.flash, "r+");
  board.flash.onChange = (offset, length): void => {
    writeSync(file, cells, offset, length, offset);
  };
}

// A tool that is given the port expects an answer soon.
while (!board.usb.isOpen && board.nanoseconds < 2e9) {
  board.run();
}
console.log(`${ports.usb.path}\n${ports.uart.path}`);
if (values.commands) {
  const lines = createInterface({ input: process.stdin });
  lines.on("line", (line) => console.log(JSON.stringify(obey(board, line))));
  lines.on("close", () => process.exit());
}

for (let start = performance.now() - board.nanoseconds / 1e6; ; ) {
  ports.usb.exchange();
  ports.uart.exchange();
  const sleeps = board.processor.sleeps;
  board.run();
  const lead = start + board.nanoseconds / 1e6 - performance.now();
  if (lead < -MOST_LAG_MILLISECONDS || (values.fast && board.processor.sleeps === sleeps)) {
    start -= lead;
  } else if (lead > 1) {
    await setTimeout(lead);
  }
  await setImmediate();
}
