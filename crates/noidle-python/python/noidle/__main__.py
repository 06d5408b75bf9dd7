"""The `noidle` command."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's handler would only note Ctrl-C, and act on it after the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(sys.argv))


if __name__ == "__main__":
    main()
