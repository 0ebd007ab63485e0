"""Small networks of many shapes, each from its number alone."""

import random

from command import Json

TARGETS = [0.8, 0.9, 0.95, 0.98, 0.99, 0.999, 0.9999]


def quantity(draw: random.Random, rate: float, is_heavy: bool) -> Json:
    usual: list[Json] = [
        {"poisson": {"mean": rate}},
        {"normal": {"mean": rate, "sd": rate * draw.uniform(0.1, 0.4)}},
        {"gamma": {"mean": rate, "sd": rate * draw.uniform(0.5, 1.2)}},
    ]
    heavy: list[Json] = [
        {"gamma": {"mean": rate, "sd": rate * draw.uniform(3, 12)}},
        {"negative_binomial": {"mean": rate, "sd": (rate + rate * rate * draw.uniform(4, 60)) ** 0.5}},
        {"sample": [round(rate) + 1] * draw.choice([300, 3000, 20_000]) + [round(rate * draw.uniform(30, 300)) + 30]},
    ]
    return draw.choice(heavy if is_heavy else usual)


def lead_time(draw: random.Random, is_heavy: bool) -> Json | int:
    days = draw.randint(1, 7)
    usual: list[Json | int] = [days, {"sample": [days, days, days + 1, days + 3]}]
    heavy: list[Json | int] = [
        {"sample": [days] * draw.choice([100, 1000, 10_000]) + [days + draw.randint(20, 60)]},
        {"gamma": {"mean": days, "sd": days * draw.uniform(0.8, 1.5)}},
    ]
    return draw.choice(heavy if is_heavy else usual)


def event(draw: random.Random, site: str) -> Json:
    kinds: list[Json] = [
        {"kind": "site_down", "site": "Plant"},
        {"kind": "lane_closed", "from": "Plant"},
        {"kind": "lane_slower", "site": site, "extra_days": draw.randint(5, 30)},
        {"kind": "demand", "site": site, "factor": draw.randint(3, 10)},
    ]
    return draw.choice(kinds) | {"days": draw.randint(5, 60), "chance": 10 ** draw.uniform(-6, -2.5)}


def network(number: int, most_sites: int = 3, is_plain: bool = False) -> Json:
    """A tree of warehouses with a target wherever customers are. Unless it is plain, most have something rare."""
    draw = random.Random(number)
    rare = "" if is_plain else draw.choice(["", "event", "event", "demand", "lead time"])
    names = [f"W{index}" for index in range(draw.randint(1 + most_sites // 2 * is_plain, most_sites))]
    sources = ["Plant"] + [draw.choice(names[:index]) for index in range(1, len(names))]
    shops = [name for name in names if name not in sources or draw.random() < 0.3]
    policies: list[Json] = [
        {"min_max": {"reorder_point": 50, "order_up_to": 100}},
        {"fixed_quantity": {"reorder_point": 50, "quantity": 50}},
        {"base_stock": {"level": 100}},
    ]
    policy, shortage = draw.choice(policies), draw.choice(["backorder", "backorder", "lose_units"])
    measure = draw.choice(["fill_rate", "fill_rate", "order_fill_rate"])
    target = draw.choice(TARGETS[1:4] if is_plain else TARGETS)
    return {
        "format": 1,
        "days": draw.choice([180, 360]),
        "warm_up_days": 40,
        "products": [{"id": "Item"}],
        "sites": [{"id": "Plant", "role": "supplier"}] + [{"id": name, "role": "warehouse"} for name in names],
        "lanes": [
            {"from": source, "to": name, "lead_time": lead_time(draw, rare == "lead time")}
            for source, name in zip(sources, names, strict=True)
        ],
        "stock": [
            {
                "site": name,
                "product": "Item",
                "policy": policy,
                "holding_cost": draw.uniform(0.2, 1) * (1 + (name in shops)),
            }
            | {"order_cost": 0 if "base_stock" in policy else draw.choice([0, 20, 200])}
            | {"review_every": draw.choice([1, 1, 1, 7])}
            for name in names
        ],
        "demand": [
            {"site": name, "product": "Item", "shortage": shortage}
            | {"quantity": quantity(draw, 10 ** draw.uniform(-0.5, 2), rare == "demand")}
            for name in shops
        ],
        "events": [event(draw, draw.choice(shops))] if rare == "event" else [],
        "targets": [{"measure": measure, "site": name, "min": target} for name in shops],
    }
