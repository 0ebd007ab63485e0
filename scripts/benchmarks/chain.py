"""What a chain gets that lives on the orders: stores behind one warehouse, beside an earlier release's command.

The first argument is that command. Each other is a CSV file of weekly demand, with a row for each STORE-PRODUCT and a
column for each date. The chain updates its plan every week, with only its sales, its stock and its open orders.
"""

import csv
import datetime
import json
import math
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from command import ECHELON

WAREHOUSE = "Warehouse"
SUPPLIER_DAYS, TRANSFER_DAYS = 14, 2
WEEKS, SETTLING_WEEKS, OPENING_WEEKS = 40, 6, 2

Place = tuple[str, str]


class Chain:
    def __init__(self, path: Path, command: str, first_flags: list[str], folder: Path) -> None:
        headings, *rows = csv.reader(path.read_text().splitlines())
        self.dates = [datetime.date.fromisoformat(text) for text in headings[1:]]
        self.first = len(self.dates) - WEEKS
        self.demand: dict[Place, list[int | None]] = {}
        for name, *cells in rows:
            store, product = name.split("-", 1)
            self.demand[store, product] = [round(float(cell)) if cell else None for cell in cells]
        self.sales = {place: history[: self.first] for place, history in self.demand.items()}
        self.stock: dict[Place, float] = defaultdict(float)
        for (store, product), sold in self.sales.items():
            self.stock[store, product] = sum(units or 0 for units in sold[-OPENING_WEEKS:])
            self.stock[WAREHOUSE, product] += self.stock[store, product]
        self.coming: list[tuple[Place, float, datetime.date]] = []
        self.command, self.first_flags, self.folder = command, first_flags, folder

    def write(self, name: str, rows: list[list[Any]]) -> str:
        with (self.folder / name).open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return str(self.folder / name)

    def plan(self, week: int) -> Any:
        sales = [[*place, *sold] for place, sold in self.sales.items()]
        items = [
            [*at, units, SUPPLIER_DAYS if at[0] == WAREHOUSE else TRANSFER_DAYS] for at, units in self.stock.items()
        ]
        orders = [[*place, units, day] for place, units, day in self.coming]
        saved = str(self.folder / "plan.json")
        args = [
            *("reorder", self.write("sales.csv", [["Store", "SKU", *self.dates[:week]], *sales])),
            *("--items", self.write("items.csv", [["Site", "SKU", "On hand", "Lead time"], *items])),
            *("--open-orders", self.write("open.csv", [["Site", "SKU", "Quantity", "Arrives"], *orders])),
            *("--json", "--out", saved, *(("--update", saved) if week > self.first else self.first_flags)),
        ]
        return json.loads(subprocess.run([self.command, *args], capture_output=True, check=True).stdout)

    def in_proportion(self, orders: list[Any]) -> list[tuple[Place, float]]:
        """A release that says only what the stores ask for has a short warehouse shared by their orders."""
        asked: dict[str, list[Any]] = defaultdict(list)
        for order in orders:
            asked[order["product"]] += [order] if order["site"] != WAREHOUSE else []
        sent = []
        for product, lines in asked.items():
            left, wanted = self.stock[WAREHOUSE, product], sum(line["quantity"] for line in lines)
            for line in lines:
                units = min(line["quantity"], math.floor(left * line["quantity"] / wanted + 0.5), left)
                left, wanted = left - units, wanted - line["quantity"]
                sent.append(((line["site"], product), units))
        return sent

    def order(self, answer: Any, today: datetime.date) -> None:
        shipments = [((line["to"], line["product"]), line["quantity"]) for line in answer.get("shipments", [])]
        for place, units in shipments if "shipments" in answer else self.in_proportion(answer["orders"]):
            self.stock[WAREHOUSE, place[1]] -= units
            self.coming += [(place, units, today + datetime.timedelta(TRANSFER_DAYS))] if units else []
        due = today + datetime.timedelta(SUPPLIER_DAYS)
        bought = [order for order in answer["orders"] if order["site"] == WAREHOUSE]
        self.coming += [((WAREHOUSE, order["product"]), order["quantity"], due) for order in bought]

    def trade(self, week: int) -> tuple[float, float, float]:
        """The units sold, those asked for, and those on hand on an average night. A week's demand is spread evenly."""
        sold: dict[Place, float] = defaultdict(float)
        nights = 0.0
        for day in range(7):
            date = self.dates[week] + datetime.timedelta(day)
            for place, units, due in self.coming:
                self.stock[place] += units if due == date else 0
            for place, history in self.demand.items():
                asked = history[week] or 0
                units = min(self.stock[place], round(asked * (day + 1) / 7) - round(asked * day / 7))
                self.stock[place] -= units
                sold[place] += units
            nights += sum(self.stock.values())
        self.coming = [line for line in self.coming if line[2] > date]
        for place, history in self.demand.items():
            self.sales[place].append(None if history[week] is None else round(sold[place]))
        return sum(sold.values()), sum(history[week] or 0 for history in self.demand.values()), nights / 7

    def live(self) -> tuple[float, float]:
        """The share of demand that was filled, and the mean units on hand."""
        weeks = []
        for week in range(self.first, len(self.dates)):
            self.order(self.plan(week), self.dates[week] - datetime.timedelta(1))
            weeks.append(self.trade(week))
        sold, asked, stock = (sum(column) for column in zip(*weeks[SETTLING_WEEKS:], strict=True))
        return sold / asked, stock / (WEEKS - SETTLING_WEEKS)


def main() -> None:
    earlier, *histories = sys.argv[1:]
    ways = {
        "The earlier release": (earlier, []),
        "This one": (ECHELON, []),
        "This one, with the best split": (ECHELON, ["--best-split"]),
    }
    print("| History | Ordered by | Filled | Mean units in stock |\n|---|---|--:|--:|")
    for path in map(Path, histories):
        for label, (command, flags) in ways.items():
            with tempfile.TemporaryDirectory() as folder:
                filled, stock = Chain(path, command, flags, Path(folder)).live()
            print(f"| {path.stem} | {label} | {filled:.1%} | {stock:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
