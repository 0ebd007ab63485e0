"""Optimizes the chains of Willems (2008), and sets each answer beside the textbook's.

    chains.py WORKBOOK [CHAIN...]

In the textbook's, each stage covers the demand of its own stage time and z standard deviations of it, with the
least z, the same for all, at which every target is met on average. Both are costed on the same new runs.
"""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from graphlib import TopologicalSorter
from pathlib import Path

from command import Json, run, run_json

FACTORS = [1.0, 1.6, 2.2, 3.0, 4.5, 8.0, 20.0, 80.0]


def moments(distribution: float | Json) -> tuple[float, float]:
    if not isinstance(distribution, dict):
        return distribution, 0.0
    ((kind, shape),) = distribution.items()
    if kind == "sample":
        return statistics.fmean(shape), statistics.pvariance(shape)
    return shape["mean"], shape["sd"] ** 2


def covers(chain: Json) -> list[tuple[float, float]]:
    """For each stock point, the mean and the standard deviation of the demand in its stage time."""
    inputs: dict[str, list[str]] = {stock["site"]: [] for stock in chain["stock"]}
    times = {stock["site"]: stock.get("production_time", 0) for stock in chain["stock"]}
    for lane in chain.get("lanes", []):
        inputs[lane["to"]].append(lane["from"])
        times[lane["to"]] = lane["lead_time"]
    for line in chain.get("components", []):
        inputs[line["site"]].append(line["from"])
    flows = dict.fromkeys(inputs, (0.0, 0.0)) | {row["site"]: moments(row["quantity"]) for row in chain["demand"]}
    for site in reversed(list(TopologicalSorter(inputs).static_order())):
        for source in inputs[site]:
            flows[source] = (flows[source][0] + flows[site][0], flows[source][1] + flows[site][1])
    sells = {row["site"] for row in chain["demand"]}
    result = []
    for site, (rate, variance) in flows.items():
        days, spread = moments(times[site])
        # Rounding a random time up adds half a day, and a customer's order must be in stock a day ahead.
        days = max(days + 0.5 if spread else math.ceil(days), site in sells)
        result.append((rate * days, math.sqrt(days * variance + rate * rate * spread)))
    return result


def textbook(path: Path, answer: Json) -> tuple[float, float, float]:
    """The least z, the cost at it, and the answer's cost."""
    chain = json.loads(path.read_text())
    stages, many = covers(chain), len(chain["products"]) > 1
    names = [f"{row['site']}.{row['product']}.level" if many else f"{row['site']}.level" for row in chain["stock"]]

    def simulate(factors: list[float], others: list[list[float]], replications: int) -> list[tuple[float, float]]:
        rows = [[math.ceil(mean + z * sd) for mean, sd in stages] for z in factors] + others
        table = "\n".join(",".join(map(str, row)) for row in [names, *rows])
        options = ["--policies", "-", "--replications", replications, "--seed", 90210]
        results = run_json("simulate", path, *options, stdin=table)["rows"]
        return [
            (row["total_cost"], min(row[f"{each['site']}.order_fill_rate"] - each["min"] for each in chain["targets"]))
            for row in results
        ]

    replications = min(1000, max(100, answer["confirmed_on"] // 2))
    margins = [margin for _, margin in simulate(FACTORS, [], replications // 4)]
    first = next((index for index, margin in enumerate(margins) if margin >= 0), len(FACTORS) - 1)
    low, high = FACTORS[max(first - 2, 0)], FACTORS[first]
    factors = [low * (1.15 * high / low) ** (step / 6) for step in range(7)]
    levels = [change["policy"]["base_stock"]["level"] for change in answer["changes"]]
    *results, (own, _) = simulate(factors, [levels], replications)
    above = next((index for index, (_, margin) in enumerate(results) if margin >= 0 and index > 0), 6)
    (cheap, under), (dear, over) = results[above - 1], results[above]
    share = min(max(under / (under - over), 0.0), 1.0) if over > under else 1.0
    return factors[above - 1] + share * (factors[above] - factors[above - 1]), cheap + share * (dear - cheap), own


def optimize(workbook: str, path: Path) -> tuple[Json, float]:
    run("convert", workbook, path, "--chain", path.stem)
    start = time.perf_counter()
    try:
        answer = run_json("optimize", path)
    except subprocess.CalledProcessError as missed:
        answer = json.loads(missed.stdout)
    seconds = time.perf_counter() - start
    print(f"{path.stem}: {answer['verdict']} in {seconds:.1f} s", file=sys.stderr, flush=True)
    return answer, seconds


def main(workbook: str, chains: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        paths = [Path(folder, f"{name}.json") for name in chains]
        # One at a time, since these are timed.
        answers = [optimize(workbook, path) for path in paths]
        baselines = pool.map(textbook, paths, [answer for answer, _ in answers])
        print("| Chain | Stages | Seconds | Targets confirmed | Textbook's z | Cost ÷ the textbook's |")
        print("|---|--:|--:|--:|--:|--:|")
        ratios = []
        for name, (answer, seconds), (z, cost, own) in zip(chains, answers, baselines, strict=True):
            ratios.append(own / cost)
            confirmed = f"{sum(target['confirmed'] for target in answer['evidence'])} of {len(answer['evidence'])}"
            cells = [name, f"{len(answer['changes']):,}", f"{seconds:.1f}", confirmed, f"{z:.1f}", f"{own / cost:.2f}"]
            print(f"| {' | '.join(cells)} |", flush=True)
    print(f"\nMedian {statistics.median(ratios):.2f}, dearest {max(ratios):.2f}.")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:] or [f"{number:02}" for number in range(1, 39)])
