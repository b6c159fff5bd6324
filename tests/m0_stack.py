"""The deepest chain of calls in the micro:bit's image, or in the one given, must fit its stack.

Painting the stack finds only the chains that a test happens to take. This follows them all.
"""

import re
import subprocess
import sys
from functools import cache

from m0_calls import Image
from tool import ROOT

# What the core stacks for an interrupt, with a word of alignment. No handler interrupts another.
EXCEPTION_FRAME = 36
# The one function that calls itself, and how deep: once for each objective but the last.
RECURSIVE, LEVELS = r"hypervolume::Work>?::volume$", 7
# Only a board with a rig gets there.
UNREACHED = r"::note_early_stop$"
FORMATTER = r"fmt::(Display|UpperHex)>::fmt$"
# Machine code does not show where a pointer leads. Here is who may call a function through one,
# by the first pattern that its name matches. With no match, anyone may.
CALLERS = [
    # Nothing owns a closure or a writer, or formats through one's table. There is no bench.
    (r"vtable|drop_in_place|::write_fmt$|begin_probe::{", r"^$"),
    (r"commands::(ask::|inspect::|bench::|model::(predict|score|next))\w*$", r"Machine>::execute$"),
    (r"^paretino_firmware::commands::[^{]*$", r"Machine>::execute$|Edit>?::apply$"),
    (r"::call_once$", r"settings::option$"),
    (r"Merit>::score$", r"search::(?!.*::enter$)"),
    (r"_wordings::{|load_bench::{", r"Journal>::recall$"),
    # The tick, on its way from the core to the port.
    (r"with_shared", r"^<?paretino_core::(?!.*(with_shared|blend_trend|distances|spanning))"),
    (r"^<?paretino_firmware::.*{closure", r"with_shared"),
    (r"^<?paretino_core::|Iterator>::next$|^<f32>::", r"^<?paretino_core::(?!.*with_shared)"),
    (FORMATTER, r"core::fmt::write$|^<&.*>::fmt$"),
    (r"::write_(str|char)$", r"core::fmt::(write$|Formatter)|" + FORMATTER),
]


@cache
def may_call(caller, callee):
    callers = next((who for whom, who in CALLERS if re.search(whom, callee.name)), "")
    return re.search(callers, caller.name) is not None


def frame(function):
    if function not in function.calls:
        return function.frame
    assert re.search(RECURSIVE, function.name), f"{function.name} calls itself"
    return LEVELS * function.frame


def depth(chain):
    return sum(map(frame, chain))


def deepest_chain(image, root):
    formatters = {one for one in image.targets if re.search(FORMATTER, one.name)}
    open_calls = []

    @cache
    def below(function, offered):
        """Only those formatters can be reached that a caller has named, and each once."""
        assert (function, offered) not in open_calls, [one.name for one, _ in open_calls]
        open_calls.append((function, offered))
        if re.match(r"<?paretino_core::", function.name):
            offered = frozenset()
        offered = (offered | function.mentions & formatters) - {function}
        callees = {one for one in function.calls if not re.search(UNREACHED, one.name)}
        if function.calls_pointers:
            reachable = image.targets - formatters | offered
            callees |= {one for one in reachable if may_call(function, one)}
        callees.discard(function)
        rest = max((below(callee, offered) for callee in callees), key=depth, default=[])
        open_calls.pop()
        return [function, *rest]

    return below(root, frozenset())


def main():
    build = [ROOT / "firmware/build", "microbit"]
    path = sys.argv[1] if sys.argv[1:] else subprocess.check_output(build, text=True).strip()
    image = Image(path)
    chain = deepest_chain(image, image.reset)
    handler = max((deepest_chain(image, handler) for handler in image.handlers), key=depth)
    need = depth(chain + handler) + EXCEPTION_FRAME
    frames = "".join(f"\n{frame(one):6} {one.name}" for one in chain + handler)
    assert need <= image.stack, f"{need} bytes of {image.stack}:{frames}"
    print(f"test m0_stack::every_chain_of_calls_fits ... ok, {need} of {image.stack} bytes")


main()
