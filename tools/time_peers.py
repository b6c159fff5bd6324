"""Time 40 suggestions on VLMOP2, each peer beside Paretino, seed by seed."""

import contextlib
import io
import time
from functools import partial
from statistics import median

import egobox
from physbo_tutorial import GUIDED, INITIAL, Tutorial, evaluate
from tool import print_table, run_tutorial

SEEDS = range(1, 6)

# Our method, our search, and the peer that it is held against.
PAIRS = [
    ("auto", "auto", "PHYSBO hvpi"),
    ("auto", "auto", "egobox"),
    ("nds", "auto", "PHYSBO nds"),
    ("parego", "auto", "PHYSBO parego"),
    ("auto", "exhaustive", "PHYSBO hvpi"),
    ("hvpi", "exhaustive", "PHYSBO hvpi"),
    ("nds", "exhaustive", "PHYSBO nds"),
    ("parego", "exhaustive", "PHYSBO parego"),
]


def time_peer(peer: str, seed: int) -> float:
    with contextlib.redirect_stdout(io.StringIO()):
        if peer == "egobox":
            optimiser = egobox.Belfegor([[-2.0, 2.0]] * 2, n_obj=2, n_doe=INITIAL, seed=seed)
            run = partial(optimiser.minimize, lambda x: -evaluate("vlmop2", x), max_iters=GUIDED)
        else:
            run = partial(Tutorial("vlmop2", peer.split()[1], seed).guide)
        start = time.perf_counter()
        run()
        return time.perf_counter() - start


def main() -> None:
    theirs: dict[str, list[float]] = {peer: [] for _, _, peer in PAIRS}
    ours: dict[tuple[str, str], list[float]] = {pair[:2]: [] for pair in PAIRS}
    for seed in SEEDS:
        for peer, times in theirs.items():
            times.append(time_peer(peer, seed))
        for (method, search), times in ours.items():
            times.append(run_tutorial(method, seed, search=search)["suggest_seconds"])
    rows = []
    for method, search, peer in PAIRS:
        own, other = median(ours[method, search]), median(theirs[peer])
        rows.append([method, search, f"{own:.4f}", peer, f"{other:.2f}", f"{other / own:.0f}×"])
    print_table(["method", "search", "seconds", "peer", "its seconds", "ratio"], rows)


if __name__ == "__main__":
    main()
