"""Seconds of `lconvex enumerate --count`, each in a new process, with its start-up."""

import subprocess
import sys
import time

SIZES = {
    "connected-bipartite-graphs": 11,
    "median-graphs": 12,
    "modular-graphs": 10,
    "orientable-modular-graphs": 10,
    "oriented-modular-graphs": 10,
    "well-oriented-modular-graphs": 10,
    "semilattices": 10,
    "modular-semilattices": 10,
    "modular-lattices": 12,
}


def main():
    print("| family | points | members | seconds |\n|---|--:|--:|--:|")
    for family, size in SIZES.items():
        start = time.monotonic()
        command = [sys.executable, "-m", "lconvex.cli", "enumerate", family, f"--size={size}"]
        count = int(subprocess.check_output([*command, "--count"]))
        print(f"| `{family}` | {size} | {count:,} | {time.monotonic() - start:.0f} |", flush=True)


if __name__ == "__main__":
    main()
