#!/usr/bin/env python
"""Django's commands in a checkout; the same as `seamplan manage`."""

import sys

from seamplan.cli import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
