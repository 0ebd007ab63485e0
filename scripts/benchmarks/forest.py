"""Our forest beside scikit-learn's, on one thread, on 1,500 simulated policies of us-distribution."""

import subprocess
from collections.abc import Callable
from statistics import median
from time import perf_counter

import numpy as np
from command import example, run
from sklearn.ensemble import ExtraTreesRegressor, RandomForestRegressor

SITES = ("Wilkes-Barre", "Vicksburg", "Elko")


def median_seconds(repeats: int, work: Callable[[int], object]) -> float:
    times = []
    for repeat in range(repeats):
        start = perf_counter()
        work(repeat)
        times.append(perf_counter() - start)
    return median(times)


def compare(label: str, ours: str, model: RandomForestRegressor | ExtraTreesRegressor) -> None:
    training, predicting = map(float, ours.split())
    their_training = median_seconds(5, lambda _: model.fit(inputs, costs))
    their_predicting = median_seconds(100, lambda repeat: model.predict(inputs[repeat % 25 * 60 :][:60]))
    print(
        f"{label}, training 100 trees: {training * 1e3:.0f} ms against {their_training * 1e3:.0f} ({their_training / training:.1f}x)"
    )
    print(
        f"{label}, predicting 60 rows: {predicting * 1e3:.2f} ms against {their_predicting * 1e3:.2f} ({their_predicting / predicting:.0f}x)"
    )


lows, gaps = np.random.default_rng(1).integers(0, 1500, (2, 1500, len(SITES)))
inputs = np.hstack([lows, lows + gaps])
headings = [f"{site}.{parameter}" for parameter in ("reorder_point", "order_up_to") for site in SITES]
table = "\n".join(",".join(map(str, line)) for line in [headings, *inputs])
simulated = run("simulate", example("us-distribution"), "--policies", "-", stdin=table).splitlines()[1:]
costs = [float(line.split(",")[len(headings)]) for line in simulated]
rows = "\n".join(",".join(map(str, [*row, cost])) for row, cost in zip(inputs, costs, strict=True))
best, random = subprocess.check_output("target/release/examples/forest_speed", input=rows, text=True).splitlines()
compare("best splits", best, RandomForestRegressor(100))
compare("random splits", random, ExtraTreesRegressor(100, bootstrap=True))
