"""Run the benchmarks, or those named: python -m benchmarks [solver] [waits] [review] [latency]"""

import sys
from importlib import import_module

NAMES = ("solver", "waits", "review", "latency")

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(NAMES):
        sys.exit(__doc__)
    for name in sys.argv[1:] or NAMES:
        import_module(f"benchmarks.{name}").main()
