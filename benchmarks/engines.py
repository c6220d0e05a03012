"""CPU seconds of search, certify and check, on the scopes that docs/measurements.md lists."""

import json
import time
from pathlib import Path

import networkx as nx

from lconvex.checker import check
from lconvex.formats import read_structures
from lconvex.properties import certify, search
from lconvex.properties.catalogue import CLAIMS
from lconvex.structures import TreeGrid

NAMED = {claim.name: claim for claim in CLAIMS}


def example(name):
    return {"on": read_structures(Path(__file__).parents[1] / "examples" / f"{name}.json")}


RUNS = [
    ("local_optimality_on_tree_grids", "`fork_squared`", example("fork_squared")),
    ("local_optimality_on_tree_grids", "7 × 7 grid", {"on": [TreeGrid(nx.path_graph(7), 2)]}),
    ("l_convex_is_locally_k_submodular", "`fork_squared`", example("fork_squared")),
    ("local_optimality_on_twisted_tree_grids", "`twisted_claws`", example("twisted_claws")),
    ("l_convex_is_locally_k_l_submodular", "`twisted_claws`", example("twisted_claws")),
    ("descent_bound_on_tree_grids", "`grid_3x3`", example("grid_3x3")),
    ("descent_bound_on_tree_grids", "`grid_4x4`", example("grid_4x4")),
    ("l_convex_implies_local_convexity", "`fork_squared`", example("fork_squared")),
    ("local_convexity_implies_l_convex", "`fork_squared`", example("fork_squared")),
    ("both_submodularities_agree_on_polar_spaces", "`w_3_2`", example("w_3_2")),
    ("distance_is_submodular", "the family", {"max_size": 7}),
    ("local_optimality_on_well_oriented_graphs", "the family", {"max_size": 7}),
]


def timed(function, *arguments, **options):
    start = time.process_time()
    return function(*arguments, **options), time.process_time() - start


def main():
    print("| statement | on | structures | points | `search` | `certify` | `check` | KiB |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for name, words, scope in RUNS:
        claim = NAMED[name]
        searched, searching = timed(search, claim, **scope)
        result, proving = timed(certify, claim, **scope)
        if not (searched and result):
            raise SystemExit(f"{searched}\n{result}")
        report, checking = timed(check, result.certificate)
        size = len(json.dumps(result.certificate, separators=(",", ":"))) // 1024
        points = max(case["size"] for case in result.certificate["cases"])
        proof = f"{proving:.1f} | {checking:.2f} | {size}" if report.replayed else " | | "
        print(
            f"| {claim.source}, `{name}` | {words} | {result.cases} | {points} "
            f"| {searching:.1f} | {proof} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
