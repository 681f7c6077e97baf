"""Written against release 1.0, which printed script.txt for the directory of format 1. Neither may change."""

import sys

import numpy as np
import pandas as pd

import polyspline_analytics as ps

directory = sys.argv[1]
trials = ps.load_trials(directory)
print(len(trials), *sorted(ps.load_failures(directory)["problem"]))
print(ps.load_trials(directory, columns=["problem", "error"]).groupby("problem")["error"].min().to_csv(sep=" "))

for problem in sorted(set(trials["problem"])):
    network = ps.load_network(directory, problem=problem)
    points = pd.DataFrame({axis: np.linspace(*ends, 4)[1:] for axis, ends in network.domain.items()})
    axis, (lower, upper) = next(iter(network.domain.items()))
    print(problem, *network.axes, network.degree, network.cells, network.gates.shape, network.experts.shape)
    print("  values", *network.predict(points), *network.predict(points.to_numpy()[:1]))
    print("  slopes", *network.gradient(points).ravel())
    print("  integrals", network.integrate(), network.integrate(2, {axis: 1}, {axis: (lower, (lower + upper) / 2)}))
    try:
        network.predict(points + upper - lower)
    except ValueError:
        print("  refused outside")

for _, row in trials.sort_values("trial_id").iterrows():
    by_id = ps.load_network(directory, trial=row["trial_id"][:6])
    print(f"id{row['trial_id']}", ps.Network.from_row(row).integrate(), by_id.knots[0][1])
