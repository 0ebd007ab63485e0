"""The time to plan with drivers and without, on made-up sales of 1,000 items with prices and promotions."""

import random
import time
from datetime import date, timedelta

from command import run

ITEMS, DAYS, RUNS = 1000, 730, 3


def sales() -> list[list[str]]:
    draw, rows = random.Random(1), [["Date", "SKU", "Units", "Price", "Promotion"]]
    for item in range(ITEMS):
        usual, promoted = draw.lognormvariate(1.5, 1), False
        for day in range(DAYS):
            promoted = draw.random() < 0.15 if day % 7 == 0 else promoted
            units = round(usual * (2.5 if promoted else 1) * draw.gammavariate(4, 0.25))
            when = date(2025, 1, 6) + timedelta(day)
            rows.append([str(when), f"G-{item}", str(units), "1.5" if promoted else "2", str(int(promoted))])
    return rows


def seconds(rows: list[list[str]], *flags: str) -> float:
    text, times = "\n".join(map(",".join, rows)), []
    for _ in range(RUNS):
        start = time.perf_counter()
        run("reorder", "-", "--lead-time", 7, *flags, stdin=text)
        times.append(time.perf_counter() - start)
    return min(times)


table = sales()
plain = seconds([row[:3] for row in table])
for name, flags in [("With prices and promotions", []), ("With holidays too", ["--holidays", "DE"])]:
    print(f"{name}: {seconds(table, *flags) / plain:.2f} times as long as from sales alone ({plain:.1f} s)")
