"""The command line, in a checkout. Once installed it is `run-mission`."""

import sys

from mission.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
