"""The Cortex-M0 boards' assembly, run from an image in Unicorn, against the PC's results."""

import subprocess
from itertools import product

import numpy as np
from elftools.elf.elffile import ELFFile
from tool import ROOT
from unicorn import UC_ARCH_ARM, UC_MODE_MCLASS, UC_MODE_THUMB, Uc, arm_const

PAIRS = 400_000
RAM, LOOP = 0x2000_0000, 0x1000_0000
# r4 runs over the pairs up to r5, and each first word becomes what the function at r6 gives:
# ldr r0, [r4]; ldr r1, [r4, #4]; blx r6; str r0, [r4]; adds r4, #8; cmp r4, r5; bne back
CODE = np.array([0x6820, 0x6861, 0x47B0, 0x6020, 0x3408, 0x42AC, 0xD1F8], "<u2").tobytes()
OPERATIONS = {
    "fadd": np.add,
    "fsub": np.subtract,
    "fmul": np.multiply,
    "fcmplt": np.less,
    "fcmpgt": np.greater,
}


def awkward(random):
    """Often special, near an end of the range, or short, so that ties and carries occur."""
    edges = random.choice([0, 1, 2, 31, 32, 33, 63, 64, 65, 190, 191, 253, 254, 255], PAIRS)
    exponents = [edges, random.integers(256, size=PAIRS), random.integers(113, 141, PAIRS)]
    digits, shift = random.integers(1 << 23, size=PAIRS), random.integers(24, size=PAIRS)
    shapes = [digits, digits << shift, digits >> shift, ~(digits >> shift), 1 << shift]
    exponent = np.choose(random.choice([0, 1, 2, 2], PAIRS), exponents)
    fraction = np.choose(random.integers(5, size=PAIRS), shapes) & 0x7F_FFFF
    return (random.integers(2, size=PAIRS) << 31 | exponent << 23 | fraction).astype("<u4")


def load():
    """A core that holds the micro:bit's code, and each symbol's address."""
    image = subprocess.check_output([ROOT / "firmware/build", "microbit"], text=True).strip()
    core = Uc(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS)
    for start, size in ((0, 1 << 18), (LOOP, 4096), (RAM, 1 << 22)):
        core.mem_map(start, size)
    core.mem_write(LOOP, CODE)
    with open(image, "rb") as file:
        elf = ELFFile(file)
        text, symbols = elf.get_section_by_name(".text"), elf.get_section_by_name(".symtab")
        core.mem_write(text["sh_addr"], text.data())
        places = {symbol.name: symbol["st_value"] for symbol in symbols.iter_symbols()}
    return core, places


def check_moves(core, places):
    before = bytes(range(64))
    overlapping = list(product(range(8, 20), range(8, 20), (0, 1, 2, 7, 24)))
    cases = {f"memmove{size}": overlapping for size in ("", 4, 8)}
    for size, near, far in (("", 3, 34), (4, 4, 36), (8, 8, 32)):
        cases[f"memcpy{size}"] = [
            (*ends, n) for ends in ((near, far), (far, near)) for n in range(24)
        ]
    for name, moves in cases.items():
        for to, start, length in moves:
            core.mem_write(RAM, before)
            core.reg_write(arm_const.UC_ARM_REG_R0, RAM + to)
            core.reg_write(arm_const.UC_ARM_REG_R1, RAM + start)
            core.reg_write(arm_const.UC_ARM_REG_R2, length)
            core.reg_write(arm_const.UC_ARM_REG_LR, LOOP | 1)
            core.emu_start(places[f"__aeabi_{name}"], LOOP)
            expected = before[:to] + before[start : start + length] + before[to + length :]
            assert core.mem_read(RAM, len(before)) == expected, (name, to, start, length)
        print(f"test m0_assembly::{name} ... ok")


def check_arithmetic(core, places):
    random = np.random.default_rng(1)
    for name, operation in OPERATIONS.items():
        pairs = np.column_stack([awkward(random), awkward(random)])
        core.mem_write(RAM, pairs.tobytes())
        core.reg_write(arm_const.UC_ARM_REG_R4, RAM)
        core.reg_write(arm_const.UC_ARM_REG_R5, RAM + pairs.nbytes)
        core.reg_write(arm_const.UC_ARM_REG_R6, places[f"__aeabi_{name}"])
        core.reg_write(arm_const.UC_ARM_REG_SP, RAM + (1 << 22))
        core.emu_start(LOOP | 1, LOOP + len(CODE))
        own = np.frombuffer(core.mem_read(RAM, pairs.nbytes), "<u4")[::2]
        with np.errstate(all="ignore"):
            expected = operation(*pairs.view("<f4").T)
        if expected.dtype == bool:
            wrong = own != expected
        else:
            wrong = (own != expected.view("<u4")) & ~(
                np.isnan(expected) & np.isnan(own.view("<f4"))
            )
        assert not wrong.any(), (name, [hex(bits) for bits in pairs[wrong.argmax()]])
        print(f"test m0_assembly::{name} ... ok")


if __name__ == "__main__":
    check_arithmetic(*load())
    check_moves(*load())
