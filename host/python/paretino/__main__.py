"""The `paretino` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with this process's arguments, and gives its exit status."""
    # Python would only note Ctrl-C for later. The command catches it itself where a rig needs that.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["paretino", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
