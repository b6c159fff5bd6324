// The chips' side of an I²C bus, from the levels of its two wires alone.

export interface Target {
  write(bytes: number[]): void;
  read(): number[];
}

export class I2cBus {
  readonly targets = new Map<number, Target>();
  /** A wire that is shorted to ground. */
  stuck?: "sda" | "scl";
  /** A chip that was cut off in mid-byte holds the data low for so many more clocks. */
  heldFor = 0;
  private wires = { sda: true, scl: true };
  private isPulling = false;
  private phase: "idle" | "address" | "write" | "read" = "idle";
  private target?: Target;
  private bytes: number[] = [];
  private byte = 0;
  private clocks = 0;

  /** Takes what the controller does to the wires, and gives their levels. */
  settle(lets: { sda: boolean; scl: boolean }): { sda: boolean; scl: boolean } {
    const data = (): boolean =>
      lets.sda && !this.isPulling && this.heldFor === 0 && this.stuck !== "sda";
    const [before, scl] = [this.wires, lets.scl && this.stuck !== "scl"];
    if (scl && before.scl && data() !== before.sda) {
      this.frame(!data());
    } else if (scl && !before.scl) {
      this.rise(data());
    } else if (!scl && before.scl) {
      this.fall();
    }
    this.wires = { sda: data(), scl };
    return this.wires;
  }

  private frame(isStart: boolean): void {
    if (this.phase === "write" && this.bytes.length > 0) {
      this.target?.write(this.bytes);
    }
    [this.phase, this.bytes, this.byte, this.clocks] = [isStart ? "address" : "idle", [], 0, 0];
  }

  private rise(isHigh: boolean): void {
    if (++this.clocks <= 8) {
      this.byte = ((this.byte << 1) | Number(isHigh)) & 255;
    } else if (this.phase === "read" && isHigh) {
      this.phase = "idle";
    }
  }

  private fall(): void {
    this.heldFor = Math.max(0, this.heldFor - 1);
    this.isPulling = false;
    if (this.clocks === 8 && this.phase === "address") {
      this.target = this.targets.get(this.byte >> 1);
      this.isPulling = this.target !== undefined;
    } else if (this.clocks === 8 && this.phase === "write") {
      this.bytes.push(this.byte);
      this.isPulling = true;
    } else if (this.clocks === 9) {
      this.clocks = 0;
      if (this.phase === "address") {
        this.phase = this.target === undefined ? "idle" : this.byte & 1 ? "read" : "write";
        this.bytes = this.phase === "read" ? (this.target?.read() ?? []) : [];
      } else if (this.phase === "read") {
        this.bytes.shift();
      }
    }
    if (this.phase === "read" && this.clocks < 8) {
      this.isPulling = (((this.bytes[0] ?? 255) << this.clocks) & 128) === 0;
    }
  }
}
