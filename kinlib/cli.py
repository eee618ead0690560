"""The `kinlib` command."""

import argparse
import sys
import time
from pathlib import Path


def refresh_notebooks(paths: list[Path]) -> int:
    from kinlib.refresh import RefreshError, refresh

    paths = paths or sorted(Path("notebooks").glob("*.ipynb"))
    if not paths:
        sys.exit("kinlib: there is no notebooks/*.ipynb here. Name the notebooks to refresh.")
    status = 0
    for path in paths:
        start = time.perf_counter()
        try:
            refresh(path)
        except (RefreshError, OSError) as error:
            print(f"{path} was left as it was: {error}", file=sys.stderr)
            status = 1
        else:
            seconds, size = time.perf_counter() - start, path.stat().st_size
            print(f"{path}  {seconds:.1f} s  {size / 1000:.0f} kB", flush=True)
    return status


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="kinlib")
    commands = parser.add_subparsers(dest="command", required=True)
    refresh = commands.add_parser("refresh", help="run notebooks and save them in stable form")
    refresh.add_argument("notebooks", nargs="*", type=Path)
    return refresh_notebooks(parser.parse_args(argv).notebooks)
