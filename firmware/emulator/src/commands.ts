// What a test can do to the board and its plant. Each line is answered with what can be seen, in JSON.

import type { Board } from "./board.js";

/** The last word of the ROM, which it does not use, and an instruction that branches to itself. */
const SPARE = 0x3ffc;
const LOOP = 0xe7fee7fe;

const COMMANDS: Record<string, (board: Board, argument: string) => void> = {
  look: () => {},
  reset: (board) => board.reset("power"),
  cut: (board, writes) => {
    board.flash.writesUntilCut = Number(writes);
  },
  hang: ({ processor }) => {
    processor.chip.bootrom[SPARE / 4] = LOOP;
    processor.detour = SPARE;
  },
  jump: ({ processor }, address) => {
    processor.detour = Number(address);
  },
  cable: (board, place) => {
    board.isPlugged = place === "in";
  },
  remove: ({ plant }, address) => {
    plant.bus.targets.delete(Number(address));
  },
  short: ({ plant }, wire) => {
    plant.bus.stuck = wire === "sda" || wire === "scl" ? wire : undefined;
  },
  hold: ({ plant }, clocks) => {
    plant.bus.heldFor = Number(clocks);
  },
  daylight: ({ plant }, level) => {
    plant.daylight = Number(level);
  },
};

export function obey(board: Board, line: string): object {
  const [name, argument] = line.trim().split(/\s+/);
  if (!Object.hasOwn(COMMANDS, name)) {
    return { error: `the commands are ${Object.keys(COMMANDS).join(", ")}` };
  }
  COMMANDS[name](board, argument);
  board.plant.settleBus();
  const { usb, plant, blinks, highWhileSending } = board;
  const { baudRate, wordLength } = board.processor.chip.uart[1];
  return {
    ms: board.nanoseconds / 1e6,
    ...plant.outputs,
    events: board.events.splice(0),
    longestUnfedMs: board.processor.takeLongestUnfed() / 1e6,
    led: { isLit: plant.isLit, blinks },
    usb: { ...usb.descriptor, isOpen: usb.isOpen, longestWaitMs: usb.longestWait / 1e6 },
    uart: { baud: baudRate, bits: wordLength, highWhileSending },
  };
}
