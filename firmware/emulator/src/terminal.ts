// Our end of a pseudo-terminal, which never waits.

import { readSync, writeSync } from "node:fs";

/** More than this is not read ahead, and not kept for a reader who does not come. */
const MOST_BYTES = 1 << 16;

export class Terminal {
  readonly path: string;
  readonly incoming: number[] = [];
  readonly outgoing: number[] = [];
  private readonly descriptor: number;
  private readonly buffer = Buffer.alloc(4096);

  /** `name` is as launch.py gives it. */
  constructor(name: string) {
    const [descriptor, path] = name.split(":");
    [this.descriptor, this.path] = [Number(descriptor), path];
  }

  exchange(): void {
    if (this.incoming.length < MOST_BYTES) {
      const count = unlessBlocked(() => readSync(this.descriptor, this.buffer));
      this.incoming.push(...this.buffer.subarray(0, count));
    }
    if (this.outgoing.length > 0) {
      const count = unlessBlocked(() => writeSync(this.descriptor, Buffer.from(this.outgoing)));
      this.outgoing.splice(0, Math.max(count, this.outgoing.length - MOST_BYTES));
    }
  }
}

function unlessBlocked(transfer: () => number): number {
  try {
    return transfer();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EAGAIN") {
      throw error;
    }
    return 0;
  }
}
