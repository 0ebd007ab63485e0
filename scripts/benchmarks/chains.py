"""Optimizes the chains of Willems (2008), and sets each answer beside the guaranteed-service placement.

    chains.py WORKBOOK [CHAIN...]

The placement keeps its levels upstream. Each stage that serves customers gets the least level at which it gives the
service that the answer gives. Both are costed on the same new runs.
"""

import json
import math
import statistics
import sys
import tempfile
import time
from pathlib import Path

from command import Json, run, run_json

# Above the formula's level, as multiples of its distance from the answer's. The first pass must enclose the level.
FIRST_PASS = [0.0, 0.5, 1.0, 2.0, 4.0, 10.0, 40.0]
PASSES = 3


def level(policy: Json) -> float:
    value: float = policy["base_stock"]["level"]
    return value


def yardstick(path: Path, answer: Json) -> tuple[float, float]:
    """The cost of the placement at the answer's service, and the answer's."""
    chain = json.loads(path.read_text())
    many, sites = len(chain["products"]) > 1, [row["site"] for row in chain["stock"]]
    names = [f"{row['site']}.{row['product']}.level" if many else f"{row['site']}.level" for row in chain["stock"]]
    own, formula = [level(row["policy"]) for row in answer["changes"]], list(map(level, answer["analytic"]["policies"]))
    serving = [sites.index(target["site"]) for target in chain["targets"]]
    options = ["--policies", "-", "--replications", min(400, max(60, answer["confirmed_on"] // 4)), "--seed", 90210]

    def simulate(candidates: list[list[float]]) -> list[Json]:
        table = "\n".join([",".join(names), *(",".join(map(str, row)) for row in candidates)])
        rows: list[Json] = run_json("simulate", path, *options, stdin=table)["rows"]
        return rows

    def placed(levels: dict[int, float]) -> list[float]:
        return [levels.get(row, usual) for row, usual in enumerate(formula)]

    # A stage's service depends on no other that serves customers, so all are bisected at once.
    step = {row: max(abs(own[row] - formula[row]), 0.25 * own[row], 1) for row in serving}
    tried = {row: [math.ceil(formula[row] + times * step[row]) for times in FIRST_PASS] for row in serving}
    enclosed = dict.fromkeys(serving, (0.0, math.inf))
    for _ in range(PASSES):
        lanes = [placed({row: tried[row][lane] for row in serving}) for lane in range(len(FIRST_PASS))]
        *results, ours = simulate([*lanes, own])
        for row in serving:
            column, (low, high) = f"{sites[row]}.order_fill_rate", enclosed[row]
            for value, result in zip(tried[row], results, strict=True):
                low, high = (low, min(high, value)) if result[column] >= ours[column] else (max(low, value), high)
            if math.isinf(high):
                raise ValueError(f"No level at {sites[row]} of {path.stem} gives the answer's service.")
            enclosed[row] = (low, high)
            tried[row] = [math.ceil(low + (high - low) * (lane + 1) / 8) for lane in range(len(FIRST_PASS))]
    # The middle of what is left, so that the search's coarseness does not count against the placement.
    (fitted,) = simulate([placed({row: math.ceil((low + high) / 2) for row, (low, high) in enclosed.items()})])
    return fitted["total_cost"], ours["total_cost"]


def main(workbook: str, chains: list[str]) -> None:
    print("| Chain | Stages | Seconds | Targets confirmed | Cost ÷ the placement's |\n|---|--:|--:|--:|--:|")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for name in chains:
            path = Path(folder, f"{name}.json")
            run("convert", workbook, path, "--chain", name)
            start = time.perf_counter()
            answer = run_json("optimize", path)
            seconds = time.perf_counter() - start
            placement, own = yardstick(path, answer)
            ratios.append(own / placement)
            confirmed = f"{sum(target['confirmed'] for target in answer['evidence'])} of {len(answer['evidence'])}"
            cells = [name, f"{len(answer['changes']):,}", f"{seconds:.1f}", confirmed, f"{ratios[-1]:.2f}"]
            print(f"| {' | '.join(cells)} |", flush=True)
    print(f"\nMedian {statistics.median(ratios):.2f}, dearest {max(ratios):.2f}.")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:] or [f"{number:02}" for number in range(1, 39)])
