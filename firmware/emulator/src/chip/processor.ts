// An RP2040 from one reset to the next, with the hard faults and resets that rp2040js leaves out.

import { type RP2040, Simulator } from "rp2040js";
import type { FlashChip } from "./flash.js";
import { wireFlash } from "./qspi.js";
import { FLASH_START } from "./thumb.js";
import type { Translator } from "./translator.js";

/** Every instruction counts as one cycle of 125 MHz, so the firmware's ticks count instructions. */
const NANOSECONDS = 8;
/** An interrupt waits for so many instructions at most. */
const SLICE = 12_000;
const HARD_FAULT = 3;
const WATCHDOG = 0x40058;
const WATCHDOG_LOAD = 0x04;
const WATCHDOG_REASON = 0x08;

/** What a reset leaves as it is. */
export interface Lasting {
  rom: Uint32Array;
  ram: Uint8Array;
  registers: Uint32Array;
  flash: FlashChip;
  translator?: Translator;
}

export class Processor {
  readonly chip: RP2040;
  /** Why it has stopped, once it has. */
  resetBy?: string;
  /** Where it is to go on, as soon as it is outside any interrupt. */
  detour?: number;
  hardFaults = 0;
  sleeps = 0;
  private readonly clock: Simulator["clock"];
  private fedAt?: number;
  private longestUnfed = 0;
  private isAsleep = false;
  private hasFaulted = false;
  private isLockedUp = false;

  /** A watchdog's reset hands on its reason and its scratch registers. */
  constructor(
    private readonly lasting: Lasting,
    before?: Processor,
  ) {
    ({ rp2040: this.chip, clock: this.clock } = new Simulator());
    const { chip } = this;
    const { ram, flash, registers } = lasting;
    chip.bootrom.set(lasting.rom);
    Object.assign(chip, { sram: ram, sramView: new DataView(ram.buffer), flash: flash.cells });
    Object.assign(chip, { flashView: new DataView(flash.cells.buffer) });
    Object.assign(chip.core, { registers });
    wireFlash(chip, flash);
    this.catchFaults();
    const watchdog = chip.peripherals[WATCHDOG];
    const { reason, scratchData } = (before?.chip.peripherals[WATCHDOG] ?? watchdog) as never;
    const onWatchdogTrigger = (): void => {
      this.resetBy ??= watchdog.readUint32(WATCHDOG_REASON) === 1 ? "watchdog" : "firmware";
      // Left on, its alarm would ring for ever at this very moment.
      Object.assign(Reflect.get(watchdog, "alarm"), { enable: false });
    };
    const write = watchdog.writeUint32.bind(watchdog);
    const writeUint32 = (offset: number, value: number): void => {
      if (offset === WATCHDOG_LOAD) {
        [this.longestUnfed, this.fedAt] = [this.takeLongestUnfed(), this.nanoseconds];
      }
      write(offset, value);
    };
    Object.assign(watchdog, { reason, scratchData, onWatchdogTrigger, writeUint32 });
    chip.core.reset();
  }

  get nanoseconds(): number {
    return this.clock.nanos;
  }

  /** The most nanoseconds for which the watchdog has gone unfed, since this was last asked. */
  takeLongestUnfed(): number {
    const longest = Math.max(this.longestUnfed, this.nanoseconds - (this.fedAt ?? Infinity));
    this.longestUnfed = 0;
    return longest;
  }

  /** Runs for so many nanoseconds, or until it is reset. */
  run(time: number): void {
    const { core } = this.chip;
    const end = this.clock.nanos + time;
    while (this.clock.nanos < end && this.resetBy === undefined) {
      this.isAsleep &&= !core.pendingSystick && !(core.pendingInterrupts & core.enabledInterrupts);
      if (this.isAsleep || this.isLockedUp) {
        const [left, next] = [end - this.clock.nanos, this.clock.nanosToNextAlarm];
        this.clock.tick(Math.max(1, next > 0 ? Math.min(left, next) : left));
      } else {
        this.advance();
      }
    }
  }

  private advance(): void {
    const { core } = this.chip;
    const { translator, flash } = this.lasting;
    if (this.detour !== undefined && core.IPSR === 0 && !core.PM) {
      [core.PC, this.detour] = [this.detour, undefined];
    }
    if (core.interruptsUpdated) {
      core.checkForInterrupts();
    }
    core.PC &= ~1;
    // A flash chip that is at work gives no code.
    this.hasFaulted = core.PC >>> 24 === FLASH_START >>> 24 && flash.isBusy;
    const count = this.hasFaulted ? 0 : (translator?.run(core, SLICE) ?? 0);
    this.clock.tick(count * NANOSECONDS);
    if (!this.hasFaulted && (count === 0 || translator?.hasBailed)) {
      const before = core.PC;
      core.executeInstruction();
      this.isAsleep = core.waiting;
      core.waiting = false;
      this.sleeps += Number(this.isAsleep);
      // Nothing comes of a branch to itself, or of the ROM asking a busy flash again and again.
      this.clock.tick((core.PC === before ? SLICE : flash.isBusy ? 100 : 1) * NANOSECONDS);
    }
    if (this.hasFaulted) {
      this.isLockedUp = core.IPSR === HARD_FAULT;
      this.hardFaults++;
      core.exceptionEntry(HARD_FAULT);
    }
  }

  /** rp2040js only complains of an address that is unaligned or unmapped, and of a bad instruction. */
  private catchFaults(): void {
    const fault = (part: string): void => {
      this.hasFaulted ||= part === "RP2040" || part === "CortexM0Core";
    };
    const ignore = (): void => {};
    this.chip.logger = { debug: ignore, info: ignore, warn: fault, error: fault };
    this.chip.onBreak = (): void => fault("RP2040");
  }
}
