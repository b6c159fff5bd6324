"""Runs of each shape that the page has to show."""

import math
import random

from tool import example, paretino

REACTOR = """
name = "reactor"
budget = 40
seed = 2
constraints = ["temperature / 6 + flow <= 22", "if solvent == 'ether' then temperature < 70"]
setpoint = [
    { name = "temperature", unit = "°C", min = 30, max = 120, step = 0.5 },
    { name = "flow", unit = "mL/min", min = 0.1, max = 10, log = true },
    { name = "solvent", values = ["water", "methanol", "ether"] },
]
objective = [
    { name = "yield", unit = "%", goal = "max" },
    { name = "size", unit = "nm", goal = "target", target = 60 },
]
limit = [{ name = "pressure", unit = "bar", max = 5 }]

[[instrument]]
name = "never opened"
port = "absent"
set = ["{temperature} {flow} {solvent}"]
read = { yield = "Y?", size = "S?", pressure = "P?", humidity = "H?" }
"""

AWKWARD = r"""
name = "</script><script>window.hit=1</script>"
budget = 9
initial = 4
constraints = ["__proto__ > 0.1"]
setpoint = [
    { name = "<img src=x onerror=hit=1>", values = ["<b>水</b>", "<!--", "<a href='x'>"] },
    { name = "__proto__", unit = "<br>%{x}", min = 0, max = 1 },
]
objective = [
    { name = "</script>", goal = "max", formula = "__proto__" },
    { name = "&amp; $x$", goal = "min", formula = "__proto__ ^ 2" },
]
rig = { command = ["true"] }
"""


def study(folder, text, command="run"):
    (folder / "s.toml").write_text(text)
    paretino(command, folder / "s.toml")
    return folder / "s.run"


def reactor(folder, probes=30, top=""):
    """Noisy, with replicates, a limit, a side reading, a failure and a reading not taken."""
    path, noise = folder / "s.toml", random.Random(1)
    path.write_text(top + REACTOR)
    for number in range(1, probes + 1):
        if number == 12:
            at = [f"--at={one}" for one in ("temperature=60", "flow=1", "solvent=water")]
            for values in ([41, 52, 1.9], [45, 49, 2.1]):
                paretino("tell", path, "new", *values, *at)
        probe = paretino("ask", path)["probes"][0]
        t, flow, solvent = probe["setpoints"]
        gain = {"water": 0.8, "methanol": 1, "ether": 0.6}[solvent]
        made = 95 * gain * math.exp(-(((t - 100) / 50) ** 2)) / (1 + flow / 8)
        values = [made, 20 + 0.6 * t - 8 * math.log(flow), (t / 50) ** 2 + flow / 5]
        values = [round(value * noise.gauss(1, 0.03), 2) for value in values]
        if number == 4:
            paretino("fail", path, probe["id"], "--reason", "the pump was blocked")
        else:
            values[0] = "-" if number == 6 else values[0]
            paretino("tell", path, probe["id"], *values, f"humidity={40 + number % 7}")
    return folder / "s.run"


def sphere(folder, objectives, setpoints, budget=60, top=""):
    """The front is a part of a sphere, whose radius the last setpoint sets."""
    lines = [f'name = "valves"\nbudget = {budget}\n{top}\nrig = {{ command = ["true"] }}']
    lines += [f'[[setpoint]]\nname = "valve {at + 1}"\nmin = 0\nmax = 1' for at in range(setpoints)]
    length = " + ".join(f"(0.1 + valve {at + 1})^2" for at in range(objectives))
    for at in range(objectives):
        formula = f"(1 + valve {setpoints}) * (0.1 + valve {at + 1}) / sqrt({length})"
        lines += [f'[[objective]]\nname = "loss {at + 1}"\ngoal = "min"\nformula = "{formula}"']
    return study(folder, "\n".join(lines))


def single(folder):
    text = """budget = 20
    setpoint = [{ name = "x", min = 1, max = 6 }]
    objective = [{ name = "y", goal = "min", formula = "exp(2 x) * (1.1 + (x - 2)^2)" }]
    rig = { command = ["true"] }"""
    return study(folder, text)


def line(folder):
    """The model fits it exactly."""
    text = """budget = 20
    method = "random"
    setpoint = [{ name = "x", min = 1, max = 6 }]
    objective = [{ name = "y", goal = "min", formula = "3 x" }]
    rig = { command = ["true"] }"""
    return study(folder, text)


def scattered(folder):
    """Plainly noisy, though no replicate says so."""
    run = study(folder, example("vlmop2.toml", {"[rig]": "[rig]\nnoise = 0.1"}))
    assert paretino("status", run)["modelled"]
    return run


SHAPES = {
    "one": single,
    "line": line,
    "two": lambda folder: study(folder, example("kita.toml")),
    # Its ripples could pass for noise, and a probe would then not be drawn where it was read.
    "three": lambda folder: study(folder, example("viennet.toml") + '[model]\nfront = "measured"'),
    "scattered": scattered,
    "eight": lambda folder: sphere(folder, 8, 12),
    "categories": reactor,
    "drift": lambda folder: reactor(folder, 14, "drift = true"),
    "mixture": lambda folder: study(folder, example("mixture.toml")),
    "awkward": lambda folder: study(folder, AWKWARD),
    "empty": lambda folder: study(folder, REACTOR, "ask"),
}
