"""How often what really sold in a month lay within the range of the months ahead, planned from the past before it.

Each argument is a CSV file of demand, with a row for each item and a column for each date. The plan is made at several
dates, from full shelves and for 99%, so that its sales are nearly all of the demand.
"""

import csv
import datetime
import sys
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from command import run_json

# The plans are made when these shares of the history have passed.
ORIGINS = [0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8]
SUPPLIERS = 4


def last_day(dates: list[datetime.date], period: int) -> datetime.date:
    start, step = dates[period], (dates[1] - dates[0]).days
    return (
        start + datetime.timedelta(step - 1)
        if step <= 7
        else (start + datetime.timedelta(32)).replace(day=1) - datetime.timedelta(1)
    )


def demand_by_month(dates: list[datetime.date], rows: list[list[str]]) -> dict[str, float]:
    """A period's units are spread evenly over its days. The history's last month may be a part of one, and is left out."""
    months: dict[str, float] = defaultdict(float)
    for period, start in enumerate(dates):
        units, days = sum(float(row[1 + period] or 0) for row in rows), (last_day(dates, period) - start).days + 1
        for day in range(days):
            months[f"{start + datetime.timedelta(day):%Y-%m}"] += units / days
    del months[max(months)]
    return months


def outcomes(path: Path, folder: Path) -> dict[str, list[tuple[bool, float]]]:
    """For all items and for single suppliers: whether each month was within its range, and that range over its mean."""
    headings, *rows = csv.reader(path.read_text().splitlines())
    dates = [datetime.date.fromisoformat(text if len(text) > 7 else f"{text}-01") for text in headings[1:]]
    found: dict[str, list[tuple[bool, float]]] = defaultdict(list)
    for known in (round(share * len(dates)) for share in ORIGINS):
        sold = [row for row in rows if any(float(cell or 0) > 0 for cell in row[1 : 1 + known])]
        supplier = {row[0]: f"Supplier {nth % SUPPLIERS + 1}" for nth, row in enumerate(sold)}
        items = [
            [row[0], supplier[row[0]], 4 * max(float(cell or 0) for cell in row[1 : 1 + known]), 7, 1] for row in sold
        ]
        tables: dict[str, Sequence[Sequence[object]]] = {
            "sales.csv": [row[: 1 + known] for row in [headings, *sold]],
            "items.csv": [["SKU", "Supplier", "On hand", "Lead time", "Unit cost"], *items],
        }
        for name, table in tables.items():
            with (folder / name).open("w", newline="") as file:
                csv.writer(file).writerows(table)
        args = (folder / "sales.csv", "--items", folder / "items.csv", "--zeros-are-demand", "--target", "0.99")
        plan = run_json("reorder", *args, "--months", 13)["outlook"]["plan"]
        for group in [plan["total"], *plan["suppliers"]]:
            is_total = group is plan["total"]
            real = demand_by_month(dates, [row for row in sold if is_total or supplier[row[0]] == group["name"]])
            for month in (month for month in group["months"][1:] if month["month"] in real):
                low, mean, high = (month[end]["sold"] / month["fill_rate"] for end in ("low", "mean", "high"))
                outcome = (low <= real[month["month"]] <= high, (high - low) / 2 / max(mean, 1e-9))
                found["All items" if is_total else "One supplier"].append(outcome)
    return found


def main() -> None:
    print("| History | Sales of | Months | Within the range | The range's reach |\n|---|---|--:|--:|--:|")
    for path in map(Path, sys.argv[1:]):
        with tempfile.TemporaryDirectory() as folder:
            for label, months in outcomes(path, Path(folder)).items():
                within, reach = (sum(column) / len(months) for column in zip(*months, strict=True))
                print(f"| {path.stem} | {label} | {len(months)} | {within:.0%} | ±{reach:.0%} |", flush=True)


if __name__ == "__main__":
    main()
