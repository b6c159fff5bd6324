"""The time and the memory of a first `ask`, among 10,000 candidates and among 100,000."""

import random
import subprocess
import tempfile
import time
from pathlib import Path

import openpyxl
from tool import ROOT, print_table

STUDY = """budget = 9
candidates = "{}"
setpoint = [{{ name = "温度" }}, {{ name = "volume", unit = "mL" }}, {{ name = "ligand" }}]
objective = [{{ name = "yield", goal = "max" }}]
"""


def write(path: Path, count: int) -> None:
    rows: list[list[float | str]] = [["温度", "volume", "ligand"]]
    for _ in range(count):
        volume = f"{random.uniform(1, 9):.2f} mL"
        rows.append([round(random.uniform(20, 90), 3), volume, f"配位子{random.randrange(200)}"])
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), "shift_jis")
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)


def cost(name: str, count: int) -> tuple[float, float]:
    """Seconds and MiB, the least of three runs."""
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, name), count)
        Path(folder, "s.toml").write_text(STUDY.format(name))
        costs = []
        for run in "abc":
            # A child of this process would start out with its memory.
            words = ["time", "-f", "%M", str(ROOT / "target/release/paretino"), "ask", "s.toml"]
            start = time.perf_counter()
            ran = subprocess.run(
                [*words, "--out", run], cwd=folder, capture_output=True, check=True
            )
            costs.append((time.perf_counter() - start, int(ran.stderr.split()[-1]) / 1024))
        return min(costs)


lines = []
for file in ("t.csv", "t.xlsx"):
    few, many = cost(file, 10_000), cost(file, 100_000)
    ratios = [f"{b:.2f}, {b / a:.1f}×" for a, b in zip(few, many, strict=True)]
    lines.append([file, *ratios])
print_table(["100,000 rows", "seconds, and against 10,000", "MiB, and the same"], lines)
