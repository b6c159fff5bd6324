"""Count each emulated board's instructions on VLMOP2, and weigh its image; or those named."""

import json
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from tool import ROOT, paretino, print_table, run_tutorial

# With -icount shift=0, QEMU takes a nanosecond for each instruction; the Pico takes a cycle.
INSTRUCTIONS_PER_SECOND = {"stm32f405": 1e9, "microbit": 1e9, "pico": 125e6}
SEEDS = {"stm32f405": range(1, 21), "microbit": range(1, 2), "pico": range(1, 2)}
METHODS = ["auto", "hvpi", "nds", "parego"]
RAM_START = 0x2000_0000
LOADABLE = 1


def weigh(image: Path) -> tuple[int, int]:
    """The bytes of flash and of static RAM, from an ELF32 file's program headers."""
    elf = image.read_bytes()
    (offset,) = struct.unpack_from("<I", elf, 28)
    size, count = struct.unpack_from("<HH", elf, 42)
    flash = ram = 0
    for index in range(count):
        kind, _, address, _, stored, held = struct.unpack_from("<6I", elf, offset + index * size)
        if kind == LOADABLE:
            flash += stored
            ram += held if address >= RAM_START else 0
    return flash, ram


def millions_per_tick(board: str, port: str) -> float:
    return INSTRUCTIONS_PER_SECOND[board] / float(paretino("info", "--port", port)["clock"]) / 1e6


def count_largest(board: str, port: str) -> str:
    """The 50th suggestion on eight bowls, each with its floor along a setpoint of its own."""
    rig = "import sys; x = list(map(float, sys.argv[1:]))\n"
    rig += "bowl = lambda j: sum((v - 0.3 - 0.4 * (i == j)) ** 2 for i, v in enumerate(x))\n"
    rig += "print(*map(bowl, range(8)))"
    text = f"budget = 50\nrig.command = {json.dumps([sys.executable, '-c', rig])}\n"
    for at in range(8):
        text += f'[[setpoint]]\nname = "x{at}"\nmin = 0\nmax = 1\n'
        text += f'[[objective]]\nname = "y{at}"\ngoal = "min"\n'
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder) / "study.toml"
        study.write_text(text)
        ticks = paretino("run", str(study), "--port", port, "--overwrite")["probes"][-1]["ticks"]
    return f"{ticks * millions_per_tick(board, port):.1f}"


def count_instructions(board: str, method: str, port: str) -> list[str]:
    millions = millions_per_tick(board, port)
    runs = [run_tutorial(method, seed, "--port", port, "--overwrite") for seed in SEEDS[board]]
    ticks = [one["ticks"] for run in runs for one in run["probes"] if one["origin"] == "guided"]
    mean, slowest = sum(ticks) / len(ticks) * millions, max(ticks) * millions
    return [board, method, str(len(runs)), f"{mean:.1f}", f"{slowest:.1f}"]


def main() -> None:
    counts, sizes = [], []
    for board in sys.argv[1:] or SEEDS:
        image = subprocess.check_output([ROOT / "firmware/build", board], text=True).strip()
        command = [str(ROOT / "firmware/emulate"), board, *(["--fast"] if board == "pico" else [])]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as emulator:
            try:
                port = next(iter(emulator.stdout or [])).strip()
                counts += [count_instructions(board, method, port) for method in METHODS]
                info = paretino("info", "--port", port)
                if board == "stm32f405":
                    counts.append([board, "auto, 8 × 8", "1", "", count_largest(board, port)])
            finally:
                emulator.terminate()
        stack = f"{info['stack']['peak']} of {info['stack']['size']}"
        fits = [shape["probes"] for shape in info["capacity"][:3]]
        sizes.append([board, *map(str, [*weigh(Path(image)), info["memory"], stack, *fits])])
    print_table(["board", "method", "seeds", "mean, millions", "slowest, millions"], counts)
    memory = ["flash", "static RAM", "study memory", "peak stack"]
    print_table(["board", *memory, "probes, 2 × 2", "8 × 3", "8 × 8"], sizes)


if __name__ == "__main__":
    main()
