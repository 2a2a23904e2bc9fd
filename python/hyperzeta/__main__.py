"""The `hyperzeta` command, for an installation from a wheel."""

import signal
import sys

from . import _native


def main() -> None:
    # The interpreter's own handler would wait for the engine to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["hyperzeta", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
