// Runs hot code in flash as JavaScript. rp2040js interprets some 15 million instructions a second,
// at which `paretino check` would take hours. It still does all that touches a peripheral.

import type { RP2040 } from "rp2040js";
import { CODE_BYTES, FLASH_START, type Translation, translate } from "./thumb.js";

/** An address is translated once it has been interpreted so often. */
const HOT = 100;
const MOST_INSTRUCTIONS = 300;

/** Starts at a label, and gives the instructions carried out: negative less one, if it bailed. */
type Region = (label: number, budget: number) => number;

export class Translator {
  /** Whether the next instruction is one for rp2040js. */
  hasBailed = false;
  private readonly regions: Region[] = [() => -1];
  /** By address: its region, its label there, and its heat. */
  private readonly regionOf = new Int32Array(CODE_BYTES / 2);
  private readonly labelOf = new Int32Array(CODE_BYTES / 2);
  private readonly heat = new Uint8Array(CODE_BYTES / 2);
  private readonly flags = new Int32Array(4);
  private readonly registers: Int32Array;
  private readonly views: Record<string, ArrayLike<number>>;

  /** Every later chip must share these three. */
  constructor(registers: Uint32Array, ram: Uint8Array, flash: Uint8Array) {
    this.registers = new Int32Array(registers.buffer);
    this.views = { r: this.registers, f: this.flags, ram8: ram, flash8: flash };
    for (const [name, { buffer }] of Object.entries({ ram, flash })) {
      this.views[`${name}16`] = new Uint16Array(buffer);
      this.views[`${name}32`] = new Int32Array(buffer);
    }
  }

  /** Carries out about `budget` instructions at most, and says how many. */
  run(core: RP2040["core"], budget: number): number {
    const { flags, registers, regionOf } = this;
    let done = 0;
    this.hasBailed = false;
    if (!this.isReady(registers[15])) {
      return 0;
    }
    flags[0] = core.N ? -1 : 0;
    flags[1] = core.Z ? 0 : 1;
    flags[2] = core.C ? 1 : 0;
    flags[3] = core.V ? -1 : 0;
    do {
      const index = (registers[15] - FLASH_START) >> 1;
      const count = this.regions[regionOf[index]](this.labelOf[index], budget - done);
      this.hasBailed = count < 0;
      done += count < 0 ? ~count : count;
    } while (!this.hasBailed && done < budget && this.isReady(registers[15]));
    core.N = flags[0] < 0;
    core.Z = flags[1] === 0;
    core.C = flags[2] !== 0;
    core.V = flags[3] < 0;
    return done;
  }

  private isReady(address: number): boolean {
    const index = (address - FLASH_START) >>> 1;
    if (index >= CODE_BYTES / 2) {
      return false;
    }
    if (this.regionOf[index] === 0 && ++this.heat[index] >= HOT) {
      this.compile(address);
    }
    return this.regionOf[index] !== 0;
  }

  /** All that can be reached from `entry` without a call, and the places at which it can be entered. */
  private explore(entry: number): [Map<number, Translation>, number[]] {
    const half = (address: number): number => this.views.flash16[(address - FLASH_START) >> 1];
    const word = (address: number): number => this.views.flash32[(address - FLASH_START) >> 2];
    const [found, labels] = [new Map<number, Translation>(), new Set([entry])];
    for (const start of labels) {
      for (let at = start; !found.has(at) && found.size < MOST_INSTRUCTIONS; at += 2) {
        const one = translate(at, half, word, `r[15]=${at};k=~k;break run;`);
        found.set(at, one);
        if (one.kind === "branch") {
          labels.add(one.target);
        } else if (one.kind === "leave" && one.returnsTo !== undefined) {
          labels.add(one.returnsTo);
        }
        if (one.kind !== "plain" && !(one.kind === "branch" && one.condition)) {
          break;
        }
      }
    }
    return [found, [...labels].filter((label) => found.has(label))];
  }

  private compile(entry: number): void {
    const [found, labels] = this.explore(entry);
    const go = (from: number, to: number): string => {
      const [label, leave] = [labels.indexOf(to), `{r[15]=${to};break run;}`];
      return label < 0
        ? leave
        : `{${to <= from ? `if(k>budget)${leave}` : ""}l=${label};continue;}`;
    };
    let body = "";
    for (const [at, one] of [...found].sort(([a], [b]) => a - b)) {
      body += labels.includes(at) ? `\ncase ${labels.indexOf(at)}:` : "";
      if (one.kind === "foreign") {
        body += `r[15]=${at};k=~k;break run;`;
      } else if (one.kind === "leave") {
        body += `${one.text}k++;break run;`;
      } else {
        const test = one.kind === "branch" && one.condition ? `if(${one.condition})` : "";
        body += one.kind === "plain" ? `${one.text}k++;` : `k++;${test}${go(at, one.target)}`;
        body += found.has(at + 2) ? "" : go(at, at + 2);
      }
    }
    // Registers are quicker as variables.
    const used = [...new Set(body.match(/r\[\d+\]/g))];
    const local = (text: string): string => text.replace(/r\[(\d+)\]/g, "r$1");
    const text = `return (l,budget)=>{let n=f[0],z=f[1],c=f[2],v=f[3],a=0,b=0,k=0;
      ${used.map((register) => `let ${local(register)}=${register};`).join("")}
      run:for(;;)switch(l){${local(body)}}
      ${used.map((register) => `${register}=${local(register)};`).join("")}
      f[0]=n;f[1]=z;f[2]=c;f[3]=v;return k;}`;
    const make = new Function(...Object.keys(this.views), text);
    const region = this.regions.push(make(...Object.values(this.views))) - 1;
    for (const [label, address] of labels.entries()) {
      const index = (address - FLASH_START) >> 1;
      if (this.regionOf[index] === 0) {
        [this.regionOf[index], this.labelOf[index]] = [region, label];
      }
    }
  }
}
