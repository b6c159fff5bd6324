"""The command as it was last built, and its examples."""

import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).parent.parent
TOOL = ROOT / "target/debug/paretino"


def paretino(*arguments, status=0):
    """Its JSON, or with another status its errors."""
    command = [TOOL, *map(str, arguments), "--json"]
    ran = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert ran.returncode == status, ran.stderr
    return ran.stderr if status else json.loads(ran.stdout)


def example(name, edits=None):
    text = (ROOT / "host/examples" / name).read_text()
    for old, new in (edits or {}).items():
        assert old in text, old
        text = text.replace(old, new)
    return text
