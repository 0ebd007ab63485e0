"""Forecast error and time beside statsforecast, and the service that the orders give, on histories of sales.

Each argument is a CSV file with a row for each item and a column for each date.
"""

import csv
import io
import math
import sys
import time
from pathlib import Path

import numpy as np
from command import run_json
from statsforecast.models import AutoETS, AutoTheta

Table = list[list[str]]
# By the days in a period: the moving average's window, the periods ahead, and the season that a rival is told of.
# statsforecast's smoothing takes no season of 52.
SETTINGS = {1: (91, 14, 7), 7: (13, 4, 1), 30: (12, 3, 12)}
ORIGINS = 4
MOST_SERIES = 200


def as_csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(table)
    return text.getvalue()


def known(cells: list[str]) -> list[float]:
    return [float(cell) for cell in cells if cell]


def totals(method: str, past: Table, period_days: int) -> list[float]:
    """For each row, the sales expected over the periods ahead."""
    window, ahead, season = SETTINGS[period_days]
    if method == "Echelon":
        answer = run_json("forecast", "-", "--horizon", ahead, "--threads", 1, stdin=as_csv(past))
        return [sum(series["mean"]) for series in answer["series"]]
    histories = [known(row[1:]) or [0.0] for row in past[1:]]
    if method == "Moving average":
        return [ahead * float(np.mean(history[-window:])) for history in histories]
    model = {"AutoETS": AutoETS, "AutoTheta": AutoTheta}[method](season_length=season)

    def total(history: list[float]) -> float:
        if len(history) < 2 * season + 8 or len(set(history)) == 1:
            return ahead * float(np.mean(history))
        return float(np.maximum(model.forecast(np.array(history), h=ahead)["mean"], 0).sum())

    return [total(history) for history in histories]


def error_and_seconds(method: str, table: Table, period_days: int) -> tuple[float, float]:
    """The root of the squared errors, each over its item's mean, from origins through the last third."""
    periods, ahead = len(table[0]) - 1, SETTINGS[period_days][1]
    squares = seconds = 0.0
    for origin in np.linspace(2 * periods // 3, periods - ahead, ORIGINS).astype(int):
        past, start = [row[: origin + 1] for row in table], time.perf_counter()
        forecasts = totals(method, past, period_days)
        seconds += time.perf_counter() - start
        for row, forecast in zip(table[1:], forecasts, strict=True):
            before, after = known(row[1 : origin + 1]), known(row[origin + 1 : origin + 1 + ahead])
            if len(after) == ahead and any(before):
                squares += (forecast - sum(after)) ** 2 / max(float(np.mean(before)), 1)
    return math.sqrt(squares), seconds / ORIGINS


for path in map(Path, sys.argv[1:]):
    header, *rows = csv.reader(path.read_text().splitlines())
    days = min(int((np.datetime64(header[2]) - np.datetime64(header[1])).astype(int)), 30)
    # The rivals take minutes on more.
    some = [header, *rows[:: math.ceil(len(rows) / MOST_SERIES)]]
    plain = error_and_seconds("Moving average", some, days)[0]
    results = {method: error_and_seconds(method, some, days) for method in ["Echelon", "AutoETS", "AutoTheta"]}
    told = "; ".join(f"{method} {error / plain:.3f} in {seconds:.2f} s" for method, (error, seconds) in results.items())
    print(f"{path.stem}, {len(some) - 1} of {len(rows)} items, error against a moving average's: {told}")
    total = run_json("backtest", path, "--lead-time", max(days, 7) + 1)["total"]
    stock = total["echelon"]["mean_stock"] / total["moving_average"]["mean_stock"]
    print(f"  95% asked, {total['echelon']['fill_rate']:.1%} got, with {stock:.2f} of its stock", flush=True)
