"""What a shop really gets when it lives on the orders, beside what the backtest and the live score tell it.

Each argument is a CSV file of daily or weekly demand, with a row for each item and a column for each date. The shop
updates its plan every week, with only its sales, its stock and its open orders.
"""

import csv
import datetime
import random
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from command import run_json

LEAD_DAYS = 8
# For each supplier, its equally likely weeks of delay. The items take the suppliers in turn.
SUPPLIERS = {"On time": [[0]], "Late": [[0], [0], [1], [0, 0, 0, 1, 2], [0, 0, 1, 1, 2]]}
# The shelves begin with so many weeks of sales, and these first weeks are not counted.
OPENING_WEEKS = 2
SETTLING_WEEKS = 5


@dataclass
class OrderLine:
    item: int
    quantity: float
    due: datetime.date
    arrives: datetime.date


class Shop:
    def __init__(self, path: Path, delays: list[list[int]], folder: Path) -> None:
        headings, *rows = csv.reader(path.read_text().splitlines())
        self.dates = [datetime.date.fromisoformat(text) for text in headings[1:]]
        self.names = [row[0] for row in rows]
        self.demand = [[float(cell) if cell else None for cell in row[1:]] for row in rows]
        self.week = 7 // (self.dates[1] - self.dates[0]).days
        self.weeks = min(52, 2 * len(self.dates) // (5 * self.week))
        self.first = len(self.dates) - self.weeks * self.week
        self.sales = [history[: self.first] for history in self.demand]
        self.stock = [sum(units or 0 for units in sold[-OPENING_WEEKS * self.week :]) for sold in self.sales]
        self.open: list[OrderLine] = []
        self.delays, self.folder, self.luck = delays, folder, random.Random(7)

    def write(self, name: str, rows: list[list[Any]]) -> Path:
        with (self.folder / name).open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return self.folder / name

    def plan(self, period: int) -> Any:
        sales = [[name, *sold] for name, sold in zip(self.names, self.sales, strict=True)]
        items = [
            [name, f"Supplier {item % len(self.delays) + 1}", f"{self.stock[item]:.6f}", LEAD_DAYS]
            for item, name in enumerate(self.names)
        ]
        orders = [[self.names[line.item], line.quantity, line.due] for line in self.open]
        saved = self.folder / "plan.json"
        return run_json(
            *("reorder", self.write("sales.csv", [["SKU", *self.dates[:period]], *sales]), "--zeros-are-demand"),
            *("--items", self.write("items.csv", [["SKU", "Supplier", "On hand", "Lead time"], *items])),
            *("--open-orders", self.write("open.csv", [["SKU", "Quantity", "Arrives"], *orders])),
            *("--out", saved, *(("--update", saved) if period > self.first else ())),
        )

    def place(self, orders: list[Any]) -> None:
        late = [datetime.timedelta(weeks=self.luck.choice(weeks)) for weeks in self.delays]
        for order in orders:
            item, due = order["item"], datetime.date.fromisoformat(order["arrives"])
            self.open.append(OrderLine(item, order["quantity"], due, due + late[item % len(late)]))

    def trade(self, period: int) -> tuple[float, float]:
        """The units sold and asked for."""
        for line in self.open:
            self.stock[line.item] += line.quantity if line.arrives <= self.dates[period] else 0
        self.open = [line for line in self.open if line.arrives > self.dates[period]]
        for item, history in enumerate(self.demand):
            asked = history[period]
            sold = None if asked is None else round(min(asked, self.stock[item]), 6)
            self.sales[item].append(sold)
            self.stock[item] = max(0, self.stock[item] - (sold or 0))
        return sum(sold[-1] or 0 for sold in self.sales), sum(history[period] or 0 for history in self.demand)

    def live(self) -> tuple[float, Any]:
        """The share of demand that was filled, and the plan at the end."""
        sold = asked = 0.0
        for period in range(self.first, len(self.dates)):
            if (period - self.first) % self.week == 0:
                self.place(self.plan(period)["orders"])
            units = self.trade(period)
            if period >= self.first + SETTLING_WEEKS * self.week:
                sold, asked = sold + units[0], asked + units[1]
        return sold / asked, self.plan(len(self.dates))


def main() -> None:
    print("| History | Suppliers | Weeks | Filled | Live score | Backtest | Stock |\n|---|---|--:|--:|--:|--:|--:|")
    for path in map(Path, sys.argv[1:]):
        for label, delays in SUPPLIERS.items():
            with tempfile.TemporaryDirectory() as folder:
                shop = Shop(path, delays, Path(folder))
                filled, last = shop.live()
            counted = last["live_score"]["spans"][SETTLING_WEEKS:]
            score = sum(span["sold"] for span in counted) / sum(span["sold"] + span["lost"] for span in counted)
            ours, textbook = (last["backtest"]["total"][way] for way in ("echelon", "moving_average"))
            shares = " | ".join(f"{share:.1%}" for share in (filled, score, ours["fill_rate"]))
            stock = ours["mean_stock"] / textbook["mean_stock"]
            print(f"| {path.stem} | {label} | {shop.weeks} | {shares} | {stock:.2f} |", flush=True)


if __name__ == "__main__":
    main()
