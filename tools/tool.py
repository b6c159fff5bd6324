"""The release build of `paretino`, for the benchmarks."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def paretino(*arguments: str) -> Any:
    command = [str(ROOT / "target/release/paretino"), *arguments, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


def run_tutorial(method: str, seed: int, *flags: str, search: str = "auto") -> Any:
    """The summary of a fresh run of the VLMOP2 example."""
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder) / "study.toml"
        example = (ROOT / "host/examples/vlmop2.toml").read_text()
        study.write_text(f'search = "{search}"\n{example}')
        return paretino("run", str(study), "--method", method, "--seed", str(seed), *flags)


def print_table(header: list[str], rows: list[list[str]]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in [header, *rows]]
    print("", lines[0], "|---" * len(header) + "|", *lines[1:], sep="\n")
