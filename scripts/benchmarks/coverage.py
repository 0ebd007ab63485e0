"""How often a confirmed answer is wrong, and how often a target that can be met is confirmed.

    coverage.py [FIRST LAST]

Stock is unlimited in these networks, so every target can be met. An answer is wrong if new runs put a rate's
whole 95% interval under its target. Those that may be near get ten times the runs.
"""

import json
import os
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from command import Json, run_json
from networks import TARGETS, network

RUNS = [10_000, 100_000]
# A run's shortfall is at most 1, so this many missed by chance could hide in a sample that shows none.
UNSEEN_RUNS = 3


def outcome(number: int) -> tuple[float, str]:
    scenario = network(number)
    goal = scenario["targets"][0]["min"]
    answer = run_json("optimize", "-", "--threads", 1, "--seed", number, stdin=json.dumps(scenario))
    if answer["verdict"] not in ("confirmed", "already_good"):
        print(f"network {number}, {goal:.2%}: {answer['verdict']}", file=sys.stderr, flush=True)
        return goal, "open"
    for stock, change in zip(scenario["stock"], answer["changes"], strict=True):
        stock["policy"] = change["policy"]
    for runs in RUNS:
        options = ["--threads", 1, "--replications", runs, "--seed", 90210]
        report = run_json("simulate", "-", *options, stdin=json.dumps(scenario))
        rates: list[Json] = [target["value"] for target in report["targets"]]
        if all(rate["mean"] - rate["half_width"] - UNSEEN_RUNS / runs > goal for rate in rates):
            return goal, "holds"
    if any(rate["mean"] + rate["half_width"] < goal for rate in rates):
        print(f"network {number}, {goal:.2%}: wrong, {rates}", file=sys.stderr, flush=True)
        return goal, "wrong"
    return goal, "holds" if all(rate["mean"] >= goal for rate in rates) else "near"


def main(first: int, last: int) -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(outcome, range(first, last + 1)))
    print("| Target | Networks | Confirmed | Wrongly | Under, within the noise |\n|---|--:|--:|--:|--:|")
    for goal in [*TARGETS, None]:
        counts = Counter(kind for own, kind in outcomes if goal in (own, None))
        cells = [counts.total(), counts.total() - counts["open"], counts["wrong"], counts["near"]]
        print(f"| {f'{100 * goal:g}%' if goal else 'All'} | {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    main(*(map(int, sys.argv[1:]) if sys.argv[1:] else (1, 400)))
