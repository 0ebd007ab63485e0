"""Runs the release build of the echelon command."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

Json = dict[str, Any]
ECHELON = os.environ.get("ECHELON", "target/release/echelon")
# The exit status of an answer that misses a target, which is printed all the same.
TARGET_MISSED = 3


def run(*args: object, stdin: str = "") -> str:
    done = subprocess.run([ECHELON, *map(str, args)], input=stdin, capture_output=True, text=True, check=False)
    if done.returncode not in (0, TARGET_MISSED):
        raise RuntimeError(done.stderr)
    return done.stdout


def run_json(*args: object, stdin: str = "") -> Json:
    result: Json = json.loads(run(*args, "--json", stdin=stdin))
    return result


def example(name: str) -> Path:
    return Path(f"crates/model/scenarios/{name}.json")


def simulate_again(name: str, policies: list[Json]) -> Json:
    """The report on 20,000 replications that no search has seen."""
    scenario = json.loads(example(name).read_text())
    for stock, policy in zip(scenario["stock"], policies, strict=True):
        stock["policy"] = policy
    return run_json("simulate", "-", "--replications", 20_000, "--seed", 90210, stdin=json.dumps(scenario))


def cost_and_margin(report: Json) -> tuple[float, float]:
    """The margin is the least by which a target is exceeded."""
    return report["cost"]["total"]["mean"], min(target["value"]["mean"] - target["min"] for target in report["targets"])


def optimize(name: str, seed: int, method: str = "auto") -> tuple[Json, list[Json]]:
    answer = run_json("optimize", example(name), "--seed", seed, "--method", method)
    return answer, [change["policy"] for change in answer["changes"]]
