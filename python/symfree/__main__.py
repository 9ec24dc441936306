"""`python -m symfree` is the program itself, for where the environment's scripts are not on the PATH."""

import os
import signal
import sys

from ._binary import binary
from ._errors import Error

if __name__ == "__main__":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that
    try:
        os.execv(binary(), [str(binary()), *sys.argv[1:]])
    except Error as error:
        sys.exit(f"symfree: {error}")
    except OSError as error:
        sys.exit(f"symfree: cannot run {binary()}: {error.strerror}")
