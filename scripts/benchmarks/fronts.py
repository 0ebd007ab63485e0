"""Our NSGA-II beside pymoo's at 25,000 evaluations, and the us-distribution front beside the best known costs."""

import subprocess
from statistics import median
from time import perf_counter

from command import example, run_json
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.indicators.hv import HV
from pymoo.optimize import minimize
from pymoo.problems import get_problem

BEST_KNOWN = {0.93: 1.16277e8, 0.94: 1.19578e8, 0.95: 1.22168e8}


def pymoo_run(name: str, seed: int) -> tuple[float, float]:
    start = perf_counter()
    front = minimize(get_problem(name), NSGA2(pop_size=100), ("n_eval", 25_000), seed=seed).F
    return HV(ref_point=[1.1, 1.1])(front), perf_counter() - start


lines = [line.split() for line in subprocess.check_output("target/release/examples/zdt", text=True).splitlines()]
for problem in ("zdt1", "zdt2", "zdt3"):
    ours = [median(float(line[column]) for line in lines if line[0] == problem) for column in (1, 2)]
    theirs = [median(values) for values in zip(*(pymoo_run(problem, seed) for seed in range(1, 6)), strict=True)]
    print(
        f"{problem}: hypervolume {ours[0]:.4f} against {theirs[0]:.4f}; {ours[1]:.3f} s against {theirs[1]:.2f} ({theirs[1] / ours[1]:.0f}x)"
    )

fronts = [run_json("tradeoff", example("us-distribution"), "--seed", seed)["front"] for seed in range(1, 6)]
for service, best in BEST_KNOWN.items():
    ratios = [
        min(point["cost"]["mean"] for point in front if point["service"]["mean"] >= service) / best for front in fronts
    ]
    print(
        f"us-distribution at {service:.0%}: {min(ratios):.4f} to {max(ratios):.4f} times the best known, over five seeds"
    )
