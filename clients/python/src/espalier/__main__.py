"""Runs the espalier program that the package holds."""

import os
import subprocess
import sys

from ._workers import PROGRAM


def main() -> None:
    if sys.platform == "win32":  # where exec does not wait
        sys.exit(subprocess.call([PROGRAM, *sys.argv[1:]]))
    os.execv(PROGRAM, [PROGRAM, *sys.argv[1:]])


if __name__ == "__main__":
    main()
