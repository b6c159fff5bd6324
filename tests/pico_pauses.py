"""How long the Pico computes without a look at its watchdog, its trips and its port."""

import math
import random

import serial
from pico import emulated, until

MOST_MILLISECONDS = 100


def study(rows, setpoints, objectives, readings, *more, step=""):
    draws = random.Random(1)
    yield f"STUD:NEW {rows + 2},1"
    yield from (f"STUD:SETP x{at},0,1{step}" for at in range(setpoints))
    yield from (f"STUD:OBJ y{at},MIN" for at in range(objectives))
    yield from more
    for _ in range(rows):
        point = [round(draws.random(), 3) for _ in range(setpoints)]
        values = [readings(point, at, draws) for at in range(objectives)]
        yield "PROB:ADD? " + ",".join(map(str, point + values))


def bowls(point, at, _):
    return math.dist(point, [(0.37 * (at + axis)) % 1 for axis in range(len(point))]) ** 2


def markers(point, at, draws):
    return 9999 if point[0] > 0.7 else bowls(point, at, draws)


def cliff(point, at, _):
    return [point[0] + 1e4 * point[1] * (point[1] > 0.7), point[1] - point[0]][at]


def gaps(point, at, draws):
    return "-" if at > 0 and draws.random() < 0.4 else bowls(point, at, draws)


def longest_pause(pico, query, seconds):
    """Until the reply, or for so many of the board's seconds."""
    start, pauses, replies = pico.do(), [], bytearray()
    with serial.Serial(pico.usb, timeout=0) as port:
        port.write(f"\x18{query};:SYST:ERR?\n".encode())

        def is_over():
            replies.extend(port.read(1 << 16))
            seen = pico.do()
            pauses.append(seen["longestUnfedMs"])
            assert not any("reset" in event for event in seen["events"]), f"{query} reset it"
            return replies.endswith(b"\n") or seen["ms"] > start["ms"] + 1000 * seconds

        until(is_over)
    if replies.endswith(b"\n"):
        assert replies.endswith(b';0,"No error"\n'), (query, replies)
    else:
        pico.do("reset")
        until(lambda: pico.do()["usb"]["isOpen"])
        pico.query("*OPC?")
    return max(pauses)


def describe(pico, lines):
    with serial.Serial(pico.usb, timeout=300) as port:
        for line in lines:
            port.write(f"{line};:SYST:ERR?\n".encode())
            assert (reply := port.readline()).endswith(b'0,"No error"\n'), (line, reply)


def watch(lines, *queries, seconds=math.inf):
    with emulated("--fast") as pico:
        describe(pico, lines)
        for query in queries:
            pause = longest_pause(pico, query, seconds)
            print(f"{pause:4.0f} ms in {query}", flush=True)
            assert 0 < pause < MOST_MILLISECONDS, query


def no_pause_is_long_among_wild_readings(_):
    stop = 'STUD:STOP "y0 < -1"'
    watch(study(150, 4, 2, markers, stop), "PROB:WILD?", "HYP?", "FRON?", "ASK?", seconds=3)
    watch(study(300, 2, 2, cliff), "MOD:SCOR? 0.5,0.5", seconds=5)


def no_pause_is_long_in_a_thin_region(_):
    powers = " + ".join(f"x{at}^{1.5 + at / 10}" for at in range(8))
    watch(study(0, 8, 1, None, f'STUD:RULE "{powers} == 0.9"', step=",0.01"), "ASK?", seconds=8)
    # No hundredths meet both, so every try at rounding is spent.
    sums = "STUD:CONS 1,1" + ",1" * 8, "STUD:CONS 2.21,2.21,1,1.37,1.74,2.11,2.48,2.85,3.22,3.59"
    watch(study(0, 8, 1, None, *sums, step=",0.01"), "STUD:CHEC?", seconds=3)


def no_pause_is_long_with_many_probes(_):
    watch(study(305, 2, 2, bowls), "FRON?", "PRED? 0.5,0.5", seconds=10)
    # Fixed models take no steps, so the last solves and the search are soon reached.
    fixed = (f"MOD:FIX y{at},0,1,0.1,0.5,0.5" for at in range(2))
    watch(study(305, 2, 2, bowls, *fixed), "ASK?", seconds=20)
    watch(study(200, 4, 4, gaps, "STUD:OPT method,nds"), "MOD:UNIF?", seconds=3)
    watch(study(60, 8, 1, bowls, "STUD:OPT score,ts"), "MOD:SCOR? " + ",".join(["0.5"] * 8))


def no_pause_is_long_with_many_objectives(_):
    watch(study(50, 4, 4, bowls), "ASK:AT? x0,0.3", "MOD:OUTL?", "MOD:TREN?")


def no_pause_is_long_where_no_rounding_is_allowed(_):
    """No tenths add up to π."""
    setpoints = [f"#{at}" for at in range(8)]
    bench = [
        *(f'NAME "{name}"' for name in [*(f"x{at}" for at in range(8)), "y0"]),
        f'OUTP PWM,"GP2",1000,0,"({"+".join(setpoints)})/8"',
        'INP ADC,"GP26",8,1',
        *(f"GRID {at},DEC,1" for at in range(8)),
    ]
    with emulated("--fast") as pico:
        describe(pico, study(0, 8, 1, None, f"STUD:CONS {math.pi},{math.pi}" + ",1" * 8))
        describe(pico, ["BENC:NEW", *(f"BENC:LINE {line}" for line in bench), "BENC:KEEP"])
        pico.do()
        describe(pico, ["RIG:STAR"])
        assert "once it is rounded" in until(lambda: pico.query("RIG:STAT?").partition("FAULT")[2])
        seen = pico.do()
        assert 0 < seen["longestUnfedMs"] < MOST_MILLISECONDS, seen["longestUnfedMs"]
        assert not pico.resets()


QUICK = []
SLOW = [
    no_pause_is_long_among_wild_readings,
    no_pause_is_long_in_a_thin_region,
    no_pause_is_long_with_many_probes,
    no_pause_is_long_with_many_objectives,
    no_pause_is_long_where_no_rounding_is_allowed,
]
