"""The command line."""

import time

# Taken before any heavy import, since a time limit covers the whole command.
STARTED = time.monotonic()
