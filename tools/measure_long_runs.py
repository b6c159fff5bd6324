"""The processor time of each command on a run of 2,000 imported rows, against a later `ask`."""

import math
import random
import resource
import tempfile
from pathlib import Path

from tool import paretino, print_table

ROWS = 2000
COMMANDS = ["first ask", "predict", "report", "verify"]


def write(folder: Path, setpoints: int, objectives: int) -> None:
    """A study, and a table of rippled bowls with a little noise."""
    draws = random.Random(0)
    centres = [[draws.random() for _ in range(setpoints)] for _ in range(objectives)]
    lines = []
    for _ in range(ROWS):
        x = [draws.random() for _ in range(setpoints)]
        y = [math.dist(x, centre) ** 2 + 0.1 * math.sin(6 * x[0]) for centre in centres]
        lines.append(",".join(map(str, x + [draws.gauss(value, 0.01) for value in y])) + "\n")
    (folder / "rows.csv").write_text("".join(lines))
    parts = [f"budget = {ROWS + 2}"]
    parts += [f'[[setpoint]]\nname = "x{at}"\nmin = 0\nmax = 1' for at in range(setpoints)]
    parts += [f'[[objective]]\nname = "y{at}"\ngoal = "min"' for at in range(objectives)]
    (folder / "s.toml").write_text("\n".join(parts))


def seconds(*arguments: str) -> float:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = spent()
    paretino(*arguments)
    return spent() - start


def costs(setpoints: int, objectives: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder), setpoints, objectives)
        study, run = f"{folder}/s.toml", f"{folder}/s.run"
        paretino("import", study, f"{folder}/rows.csv", "--no-header")
        each = {
            "first ask": seconds("ask", study),
            "predict": seconds("predict", run, *(f"x{at}=0.5" for at in range(setpoints))),
            "report": seconds("report", run),
            "verify": seconds("verify", run),
        }
        paretino("tell", study, str(ROWS + 1), *["1"] * objectives)
        return each | {"later ask": seconds("ask", study)}


rows = []
for shape in [(2, 1), (4, 2), (6, 4), (12, 8)]:
    runs = [costs(*shape) for _ in range(3)]
    least = {name: min(run[name] for run in runs) for name in runs[0]}
    ratios = [f"{least[name] / least['later ask']:.1f}×" for name in COMMANDS]
    rows.append([" × ".join(map(str, shape)), f"{least['later ask']:.2f}", *ratios])
print_table(["setpoints × objectives", "later ask, s", *COMMANDS], rows)
