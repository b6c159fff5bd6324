"""arm_stack.py [BOARD...]: the deepest chain of calls in each image must fit its stack.

Painting the stack finds only the chains that a test happens to take. This follows them all.
"""

import subprocess
import sys
from functools import cache

from arm_calls import Image
from arm_chains import deepest_chain, depth, frame
from tool import ROOT

# What the core stacks for an interrupt, with a word of alignment. No handler interrupts another.
EXCEPTION_FRAME, WITH_FPU = 36, 108
COUPLED_STACK = 16384
NO_BENCH = r"Workbench>::|begin_probe::{"
# A board, its case, what is never called there, and a stack other than the linker's.
CASES = [
    ("microbit", "every_chain_of_calls_fits", [NO_BENCH, r"::note_early_stop$"], None),
    ("pico", "every_chain_of_calls_fits", [], None),
    ("stm32f405", "every_chain_of_calls_fits", [], COUPLED_STACK),
    ("stm32f405", "so_it_does_with_no_coupled_ram", [NO_BENCH, r"::move_to_stack$"], None),
]


@cache
def image_of(board):
    return Image(subprocess.check_output([ROOT / "firmware/build", board], text=True).strip())


def check(board, case, unreached, stack):
    image = image_of(board)
    stack = stack or image.symbols["_stack_start"] - image.symbols["_stack_end"]
    reset, *handlers = image.vectors
    chain = deepest_chain(image, reset, *unreached)
    chain += max((deepest_chain(image, handler) for handler in set(handlers)), key=depth)
    need = depth(chain) + (WITH_FPU if board == "stm32f405" else EXCEPTION_FRAME)
    frames = "".join(f"\n{frame(one):6} {one.name}" for one in chain)
    assert need <= stack, f"{board} needs {need} bytes of {stack}:{frames}"
    print(f"test arm_stack::{board}::{case} ... ok, {need} of {stack} bytes")


for board, *rest in CASES:
    if board in (sys.argv[1:] or [board]):
        check(board, *rest)
