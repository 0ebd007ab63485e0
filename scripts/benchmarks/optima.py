"""Optimize's answers to problems of the literature whose best cost a day is known, simulated on new runs."""

import json
from statistics import NormalDist

from command import Json, run_json

DAYS = 1000
POISSON: Json = {"poisson": {"mean": 5}}
GEOMETRIC: Json = {"negative_binomial": {"mean": 5, "sd": 30**0.5}}


def shop(lead_time: int, stock: Json, demand: Json) -> Json:
    """The papers order before a day's sales, so each of their lead times is a day longer here."""
    item = {"site": "Shop", "product": "Item"}
    return {
        "format": 1,
        "days": DAYS,
        "warm_up_days": 100,
        "products": [{"id": "Item"}],
        "sites": [{"id": "Maker", "role": "supplier"}, {"id": "Shop", "role": "warehouse"}],
        "lanes": [{"from": "Maker", "to": "Shop", "lead_time": lead_time + 1}],
        "stock": [item | {"policy": {"base_stock": {"level": 40}}, "holding_cost": 1} | stock],
        "demand": [item | demand],
    }


def lost_sales(quantity: Json, penalty: int, lead_time: int, is_capped: bool) -> Json:
    demand = {"quantity": quantity, "shortage": "lose_units", "lost_cost": penalty}
    return shop(lead_time, {"cap": 20} if is_capped else {}, demand)


def two_speeds(lead_time: int, premium: int, penalty: int) -> Json:
    stock = {"holding_cost": 5, "cap": 8, "express_level": 2}
    scenario = shop(lead_time, stock, {"quantity": {"sample": list(range(5))}, "backorder_cost": penalty})
    scenario["sites"].append({"id": "Courier", "role": "supplier"})
    express = {"from": "Courier", "to": "Shop", "lead_time": 1, "cost_per_unit": premium, "express": True}
    scenario["lanes"].append(express)
    return scenario


def perishable(life: int, lead_time: int, waste_cost: int, issue: str) -> Json:
    # Whole units of a gamma with a mean of 4 and a deviation of 2, by the quantiles of Wilson and Hilferty.
    normals = (NormalDist().inv_cdf((step + 0.5) / 4000) for step in range(4000))
    units = [round(4 * (35 / 36 + z / 6) ** 3) for z in normals]
    demand = {"quantity": {"sample": units}, "shortage": "lose_units", "lost_cost": 5}
    scenario = shop(lead_time, {"issue": issue}, demand)
    scenario["lanes"][0]["cost_per_unit"] = 3
    scenario["products"][0] |= {"shelf_life": life, "waste_cost": waste_cost}
    return scenario


CASES = [
    ("Lost sales: Poisson, penalty 4, L 1", 4.16, lost_sales(POISSON, 4, 1, False)),
    ("Poisson, penalty 19, L 4", 9.23, lost_sales(POISSON, 19, 4, False)),
    ("Geometric, penalty 9, L 2", 15.99, lost_sales(GEOMETRIC, 9, 2, False)),
    ("Capped: Poisson, penalty 4, L 4", 4.80, lost_sales(POISSON, 4, 4, True)),
    ("Poisson, penalty 39, L 2", 9.13, lost_sales(POISSON, 39, 2, True)),
    ("Geometric, penalty 4, L 3", 10.52, lost_sales(GEOMETRIC, 4, 3, True)),
    ("Geometric, penalty 19, L 1", 19.31, lost_sales(GEOMETRIC, 19, 1, True)),
    ("Shelf life: 2 days, L 1, newest first", 16.06, perishable(2, 1, 7, "newest_first")),
    ("2 days, L 1, oldest first", 15.13, perishable(2, 1, 7, "oldest_first")),
    ("3 days, L 2, oldest first", 14.95, perishable(3, 2, 10, "oldest_first")),
    ("Two speeds: L 2, premium 5, penalty 95", 16.87, two_speeds(2, 5, 95)),
    ("L 2, premium 20, penalty 95", 23.01, two_speeds(2, 20, 95)),
    ("L 3, premium 10, penalty 495", 20.47, two_speeds(3, 10, 495)),
]


def main() -> None:
    print("| Case | Known | Ours |\n|---|--:|--:|")
    for name, known, scenario in CASES:
        (change,) = run_json("optimize", "-", stdin=json.dumps(scenario))["changes"]
        levers = {key: value for key, value in (change["levers"] or {}).items() if value is not None}
        scenario["stock"][0] |= {"policy": change["policy"]} | levers
        report = run_json("simulate", "-", "--replications", 2000, "--seed", 90210, stdin=json.dumps(scenario))
        print(f"| {name} | {known:.2f} | {report['cost']['total']['mean'] / DAYS:.2f} |", flush=True)


if __name__ == "__main__":
    main()
