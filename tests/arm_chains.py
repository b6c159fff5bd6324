"""The chain of calls in an image that takes the most stack."""

import re
from functools import cache

# The one function that calls itself, and how deep: once for each objective but the last.
RECURSIVE, LEVELS = r"hypervolume::Work::volume$", 7
# If these overflow the stack, the hard fault starts the handler again on an empty one.
FAULTS = r"core::panicking::|slice_error_fail|^board_fault$"

FORMATTER = r"fmt::(Display|(Upper|Lower)Hex)>::fmt$"
# These are lent down the stack. So each is called only below a function that names it, and once.
LENT = FORMATTER + r"|{closure}$"
# These formatters are lent nothing. The others may hold a `&dyn Display`.
SELF_CONTAINED = r"^<paretino_.*" + FORMATTER

CORE, BENCH = r"^<?paretino_core::", r"^<?paretino_firmware::(bench|onboard)::"
MACHINE = r"^paretino_firmware::(commands|machine|server)::|__cortex_m_rt_main"
# Machine code does not show where a pointer leads. Here is who may call a function through one,
# by the first pattern that its name matches. With no match, anyone may.
CALLERS = [
    # Nothing owns a closure or a writer.
    (r"vtable|drop_in_place", r"^$"),
    # The commands.
    (r"::call_once$", r"settings::option$|Item::parse$"),
    (r"commands::(ask::|inspect::|bench::|model::(predict|score|next))\w*$", r"Machine::execute$"),
    (r"^paretino_firmware::commands::[^{]*$", r"Machine::(execute|edit)$|Edit::apply$"),
    (r"_wordings::{closure}$|load_bench::{closure}$", r"Journal::recall$"),
    # The rig.
    (r"Workbench>::(poll|make_safe|holds_pins|lines|papers(_mut)?)$", MACHINE),
    (r"Workbench>::\w+$", f"(?!.*port::Port)({MACHINE})"),
    (r"Wiring>?::", r"bench::(link|sequence|wiring)::(?!.*>::fmt$)|OwnBench"),
    (r"Rig>::", MACHINE),
    (r"begin_probe::{", r"Roundings::find$"),
    (BENCH + ".*{closure", BENCH + r"|paretino_core::expression::"),
    # The board.
    (r"__cortex_m_rt_main::{", r"move_to_stack::enter$"),
    (r"Board>?::", r"^<?paretino_firmware::|__cortex_m_rt_main"),
    (r"Pages>::", MACHINE + r"|^paretino_firmware::journal::"),
    (r"^rp2040_flash::", r"Pages>::"),
    (r"UsbClass>?::", r"usb_device::|usb::"),
    # The tick, on its way from the core to the port.
    (r"with_shared::{", CORE + r"(?!.*(with_shared::{|blend_trend|distances|expression::))"),
    (r"^paretino_firmware::.*{closure|ticker::{", r"with_shared::{|surely_modelled|satisfied_by"),
    (r"^paretino_c::.*{closure", r"^paretino_(c::|\w+$)|model::lend$"),
    # The rest of the core.
    (r"Names>?::", r"expression::(parse|token)::"),
    (r"Merit>::score$", r"search::(?!.*::enter$)"),
    (r"Iterator>::next$", r"Scale::spanning$"),
    (r"appraise::{", r"model::lend$|appraise(::|$)"),
    (r"(space::|expression::|satisfied_by).*{closure", r"(space|expression|search|study)::"),
    (CORE + r"|^f32::", CORE + r"(?!.*(with_shared::{|expression::))"),
    # Text.
    (FORMATTER, r"core::fmt::write$|^<&.*>::fmt$"),
    (r"::write_fmt$", r"template::"),
    (r"::write_(str|char)$", r"core::fmt::(write$|Formatter)|template::|" + FORMATTER),
]


@cache
def may_call(caller, callee):
    # An expression's names stand for numbers, and not for more expressions.
    if "expression::" in caller.name and any("evaluate::run" in one.name for one in callee.calls):
        return False
    callers = next((who for whom, who in CALLERS if re.search(whom, callee.name)), "")
    return re.search(callers, caller.name) is not None


def frame(function):
    if function not in function.calls:
        return function.frame
    assert re.search(RECURSIVE, function.name), f"{function.name} calls itself"
    return LEVELS * function.frame


def depth(chain):
    return sum(map(frame, chain))


def deepest_chain(image, root, *unreached):
    lent = {one for one in image.targets if re.search(LENT, one.name)}
    is_unreached = re.compile("|".join([FAULTS, *unreached])).search
    open_calls = []

    @cache
    def callees(function):
        pointed = image.targets if function.calls_pointers else ()
        called = function.calls | {one for one in pointed if may_call(function, one)}
        return {one for one in called - {function} if not is_unreached(one.name)}

    @cache
    def lent_below(function):
        """Forgetting the others keeps the cases few."""
        seen, new = set(), {function}
        while new := set().union(*map(callees, new)) - seen:
            seen |= new
        return frozenset(seen & lent)

    @cache
    def below(function, offered):
        assert (function, offered) not in open_calls, [one.name for one, _ in open_calls]
        open_calls.append((function, offered))
        if re.search(SELF_CONTAINED, function.name):
            offered = frozenset()
        offered = (offered | function.mentions) - {function}
        reached = callees(function) - (lent - offered - function.calls)
        chains = (below(callee, offered & lent_below(callee)) for callee in reached)
        chain = [function, *max(chains, key=depth, default=[])]
        open_calls.pop()
        return chain

    return below(root, frozenset())
