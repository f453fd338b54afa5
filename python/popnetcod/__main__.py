"""The command `popnetcod`."""

import os
import signal
import sys

from . import _native


def main() -> int:
    for number in (signal.SIGINT, signal.SIGPIPE):  # The program handles its own signals.
        signal.signal(number, signal.SIG_DFL)
    return _native.run_command_line([os.fsencode(argument) for argument in sys.argv])


if __name__ == "__main__":
    sys.exit(main())
