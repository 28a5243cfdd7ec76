"""What one request may ask for. The command line reads this file; it imports nothing heavy."""

HOPS = 10
TOP = 100
SECONDS = 10.0
"""Of one search, one ranking or one picture. A batch begins no pair after it."""
NAMES = 100
"""Roots, to avoid, or on a path to check."""
ROWS = 1000
"""Pairs of a batch, candidates, or saved paths in one list."""
OF_OPTIONS: dict[str, float] = {
    "max_hops": HOPS,
    "top": TOP,
    "links": TOP,
    "timeout": SECONDS,
    "simulations": 10_000,
    "candidates": 10_000,
    "budget": 1_000_000,
}
"""Where the service allows less than an option's own range."""
BODY_BYTES = 1 << 20
AT_ONCE = 64
PICTURES_AT_ONCE = 4
"""Each takes a process."""
LEAST_TOKEN = 16

PORT = 8470
MEMORY_MB = 2000
REFRESH_SECONDS = 60.0
