"""The fractional terminal backup problem as a compact LP in HiGHS, a second opinion."""

import highspy
import numpy as np


def compact_lp(graph, demands):
    """A model with u(e), and for each terminal a flow to the others that u bounds."""
    place = {node: i for i, node in enumerate(graph)}
    edges = [(place[u], place[v], data) for u, v, data in graph.edges(data=True) if u != v]
    first, second = (np.array([edge[end] for edge in edges], dtype=int) for end in (0, 1))
    n, m, k = len(place), len(edges), len(demands)
    terminals, along = [place[s] for s in demands], np.arange(m)
    # Rows, for each terminal: the net outflow of each node, then each edge's two arcs less u.
    lower = np.tile(np.concatenate([np.zeros(n), np.full(m, -np.inf)]), (k, 1))
    upper = np.zeros((k, n + m))
    lower[:, terminals] = -np.inf
    lower[range(k), terminals] = upper[range(k), terminals] = [float(r) for r in demands.values()]
    offsets = np.arange(k) * (n + m)
    arcs = np.concatenate(
        [np.stack([a, b, n + along], axis=1) for a, b in [(first, second), (second, first)]]
    )
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = m + 2 * m * k, k * (n + m)
    lp.col_cost_ = np.concatenate([[float(d["cost"]) for *_, d in edges], np.zeros(2 * m * k)])
    lp.col_lower_ = np.zeros(lp.num_col_)
    capacities = [float(d.get("capacity", np.inf)) for *_, d in edges]
    lp.col_upper_ = np.concatenate([capacities, np.full(2 * m * k, np.inf)])
    lp.row_lower_, lp.row_upper_ = lower.ravel(), upper.ravel()
    lp.a_matrix_.start_ = np.concatenate([along * k, m * k + 3 * np.arange(2 * m * k + 1)])
    lp.a_matrix_.index_ = np.concatenate(
        [(n + along[:, None] + offsets).ravel(), (offsets[:, None, None] + arcs).ravel()]
    )
    lp.a_matrix_.value_ = np.concatenate([np.full(m * k, -1.0), np.tile([1, -1, 1.0], 2 * m * k)])
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(lp)
    return solver


def lp_value(graph, demands):
    """The optimum as a float, or None if the demands cannot be met."""
    solver = compact_lp(graph, demands)
    solver.run()
    status = solver.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return None
    assert status == highspy.HighsModelStatus.kOptimal, status
    return solver.getObjectiveValue()
