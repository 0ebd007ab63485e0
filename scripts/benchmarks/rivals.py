"""Echelon's methods beside SciPy's differential evolution and CMA-ES, on the same simulator.

Each rival gets as many replications as `auto` used in all, confirmation included, and spends them on one
fixed sample, as its users would. It searches from 0 to twice each starting value. A rival that misses a
target is cheaper for it, so `auto` is also asked for the very service that the rival gives.
"""

import json
from collections.abc import Callable
from statistics import median
from typing import TypeAlias

import cma
import numpy as np
from command import Json, cost_and_margin, example, optimize, run_json, simulate_again
from numpy.typing import NDArray
from scipy.optimize import differential_evolution

Array: TypeAlias = NDArray[np.float64]
SEEDS = (1, 2, 3)
# Missing a target by one point adds this share of the cost, several times what the point saves.
PENALTY = 0.1


class Problem:
    """Policies as points of the unit cube."""

    def __init__(self, name: str, seed: int, simulations: int, most_candidates: int) -> None:
        self.path, self.seed = example(name), seed
        scenario = json.loads(self.path.read_text())
        self.stock, self.targets = scenario["stock"], scenario["targets"]
        is_random = run_json("simulate", self.path, "--replications", 2)["replications"] > 1
        self.replications = max(1, simulations // most_candidates) if is_random else 1
        self.candidates = simulations // self.replications
        self.step = 0.01 if is_random else 1.0
        self.dimensions = 2 * len(self.stock)

    def policies(self, point: Array) -> list[Json]:
        policies = []
        for stock, shares in zip(self.stock, point.reshape(-1, 2), strict=True):
            ((kind, start),) = stock["policy"].items()
            highest = [min(2 * value, stock.get("capacity", np.inf)) for value in start.values()]
            values = [
                max(1, round(share * most / self.step)) * self.step for share, most in zip(shares, highest, strict=True)
            ]
            policies.append({kind: dict(zip(start, sorted(values) if kind == "min_max" else values, strict=True))})
        return policies

    def scores(self, points: Array) -> Array:
        headings = [
            f"{stock['site']}.{key}" for stock in self.stock for values in stock["policy"].values() for key in values
        ]
        lines = [
            [value for policy in self.policies(point) for values in policy.values() for value in values.values()]
            for point in points
        ]
        table = "\n".join(",".join(map(str, line)) for line in [headings, *lines])
        options = ("--policies", "-", "--replications", self.replications, "--seed", self.seed)
        return np.array([self.score(row) for row in run_json("simulate", self.path, *options, stdin=table)["rows"]])

    def score(self, row: Json) -> float:
        columns = [".".join(filter(None, [target.get("site"), target["measure"]])) for target in self.targets]
        missed = sum(max(0, target["min"] - row[column]) for target, column in zip(self.targets, columns, strict=True))
        return float((row["total_cost"] + 1e5) * (1 + 100 * PENALTY * missed))


def scipy_de(name: str, seed: int, simulations: int) -> list[Json]:
    problem = Problem(name, seed, simulations, 30_000)
    generations = problem.candidates // (15 * problem.dimensions) - 1
    bounds = [(0, 1)] * problem.dimensions
    settings = {"maxiter": generations, "tol": 0, "polish": False, "vectorized": True, "updating": "deferred"}
    return problem.policies(
        differential_evolution(lambda points: problem.scores(points.T), bounds, rng=seed, **settings).x
    )


def cma_es(name: str, seed: int, simulations: int) -> list[Json]:
    problem = Problem(name, seed, simulations, 10_000)
    best, left = (np.inf, np.zeros(0)), problem.candidates
    while left > 0:
        settings = {"bounds": [0, 1], "popsize": 32, "seed": seed + left, "verbose": -9, "maxfevals": left}
        search = cma.CMAEvolutionStrategy([0.5] * problem.dimensions, 0.2, settings)
        while not search.stop():
            points = search.ask()
            search.tell(points, problem.scores(np.array(points)).tolist())
        best, left = (
            min(best, (search.result.fbest, search.result.xbest), key=lambda found: found[0]),
            left - search.countevals,
        )
    return problem.policies(best[1])


def ours(method: str) -> Callable[[str, int, int], list[Json]]:
    return lambda name, seed, _: optimize(name, seed, method)[1]


def auto_at_service_of(name: str, report: Json) -> float:
    """What `auto` pays, as a multiple of the report's cost, with the report's rates as its targets."""
    scenario = json.loads(example(name).read_text())
    for target, reached in zip(scenario["targets"], report["targets"], strict=True):
        target["min"] = reached["value"]["mean"]
    changes = run_json("optimize", "-", stdin=json.dumps(scenario))["changes"]
    return (
        cost_and_margin(simulate_again(name, [change["policy"] for change in changes]))[0] / cost_and_margin(report)[0]
    )


METHODS = {
    "auto": ours("auto"),
    "ede": ours("ede"),
    "cutting-plane": ours("cutting-plane"),
    "SciPy DE": scipy_de,
    "CMA-ES": cma_es,
}

for case in ("five-sites", "two-echelon", "three-echelon", "us-distribution"):
    budget = optimize(case, 1)[0]["simulations"]
    print(f"{case}, {budget:,} replications; medians of {len(SEEDS)} seeds")
    for label, method in METHODS.items():
        reports = [simulate_again(case, method(case, seed, budget)) for seed in SEEDS]
        costs, margins = zip(*map(cost_and_margin, reports), strict=True)
        line = f"  {label:14} cost {median(costs):13,.0f}  least margin {median(margins):+.4f}"
        line += f"  targets met {sum(margin >= 0 for margin in margins)} of {len(SEEDS)}"
        if method in (scipy_de, cma_es):
            line += f"  auto at its service {median(auto_at_service_of(case, report) for report in reports):.4f}x"
        print(line, flush=True)
