"""`echelon locate` beside HiGHS, which SciPy ships, on the same seeded instances.

HiGHS gets the strong formulation, with a row for each pair of site and customer, its default gap of 0.01% and a
minute. Echelon's time includes starting and reading its three tables.
"""

import csv
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

import numpy as np
from command import run_json
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

Floats: TypeAlias = NDArray[np.float64]
SECONDS = 60


@dataclass
class Instance:
    name: str
    demand: Floats
    fixed: Floats
    capacity: Floats | None
    rates: Floats
    most: int


def made_up(sites: int, customers: int, slack: float | None, most: int | None) -> Instance:
    """In the unit square, as Cornuéjols, Sridharan and Thizy (1991) drew them. Slack is capacity over demand."""
    rng = np.random.default_rng(sites + customers)
    places, homes = rng.random((sites, 1, 2)), rng.random((1, customers, 2))
    demand, sizes = rng.uniform(5, 35, customers).round(), rng.uniform(10, 160, sites)
    fixed = (rng.uniform(0, 90, sites) + rng.uniform(100, 110, sites) * np.sqrt(sizes)).round() * (most is None)
    capacity = (sizes * slack * demand.sum() / sizes.sum()).round() if slack else None
    kind = f"capacity {slack:g} times the demand" if slack else f"{most} medians" if most else "no capacities"
    rates = (10 * np.linalg.norm(places - homes, axis=2)).round(4)
    return Instance(f"{sites} × {customers}, {kind}", demand, fixed, capacity, rates, most or sites)


def by_highs(own: Instance) -> tuple[float, float]:
    sites, customers = own.rates.shape
    pairs, eye = sites * customers, sparse.eye_array
    rows = [
        LinearConstraint(
            sparse.hstack([sparse.csr_array((customers, sites)), sparse.kron(np.ones((1, sites)), eye(customers))]),
            1,
            1,
        ),
        LinearConstraint(sparse.hstack([-sparse.kron(eye(sites), np.ones((customers, 1))), eye(pairs)]), ub=0),
        LinearConstraint(np.r_[np.ones(sites), np.zeros(pairs)], ub=own.most),
    ]
    if own.capacity is not None:
        loads = sparse.hstack([-sparse.diags_array(own.capacity), sparse.kron(eye(sites), own.demand[None, :])])
        rows.append(LinearConstraint(loads, ub=0))
    start = time.perf_counter()
    found = milp(
        np.r_[own.fixed, (own.rates * own.demand).ravel()],
        constraints=rows,
        integrality=np.r_[np.ones(sites), np.zeros(pairs)],
        bounds=Bounds(0, 1),
        options={"time_limit": SECONDS},
    )
    return time.perf_counter() - start, found.fun or float("inf")


def by_echelon(own: Instance, folder: Path) -> tuple[float, float, float]:
    def table(name: str, headings: str, rows: Iterable[Iterable[object]]) -> Path:
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows([headings.split(","), *rows])
        return folder / name

    sites = ((f"W{at}", cost, "" if own.capacity is None else own.capacity[at]) for at, cost in enumerate(own.fixed))
    rates = ((f"W{site}", f"C{to}", rate) for (site, to), rate in np.ndenumerate(own.rates))
    args = [
        table("customers.csv", "Customer,Demand", ((f"C{to}", units) for to, units in enumerate(own.demand))),
        "--candidates",
        table("sites.csv", "Site,Fixed cost,Capacity", sites),
        "--rates",
        table("rates.csv", "From,To,Cost per unit", rates),
    ]
    start = time.perf_counter()
    best = run_json("locate", *args, "--open", own.most)["layouts"][0]
    return time.perf_counter() - start, best["total"], best["lower_bound"]


print("| Candidates × customers | HiGHS, s | Echelon, s | Ratio | Cost ÷ HiGHS's | Proved within |")
print("|---|--:|--:|--:|--:|--:|")
for instance in [
    made_up(25, 100, 3, None),
    made_up(50, 200, 2, None),
    made_up(50, 200, 5, None),
    made_up(100, 400, 10, None),
    made_up(100, 1000, None, None),
    made_up(300, 300, None, 10),
]:
    with TemporaryDirectory() as scratch:
        (theirs, their_cost), (ours, cost, bound) = by_highs(instance), by_echelon(instance, Path(scratch))
    figures = f"{theirs:.1f} | {ours:.2f} | {theirs / ours:.0f} | {cost / their_cost:.4f} | {1 - bound / cost:.3%}"
    print(f"| {instance.name} | {figures} |", flush=True)
