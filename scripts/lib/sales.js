// Made-up sales, items and open orders of a garden shop, for tests and benchmarks.

export const DAY = 86_400_000;
export const LAST_DAY = Date.UTC(2026, 11, 20);
const WEEKDAYS = [1.15, 0.75, 0.8, 0.85, 0.9, 1.1, 1.45];
/** Each range with its supplier and lead time, the day of the year on which it peaks, and how strongly. */
const RANGES = [
  {
    supplier: "Seed merchant",
    days: 7,
    peak: 95,
    swing: 0.9,
    cost: 1.5,
    kinds: ["Tomato seeds", "Lawn seed", "Herb mix", "Bulbs"],
  },
  { supplier: "Tool importer", days: 21, peak: 140, swing: 0.35, cost: 9, kinds: ["Trowel", "Shears", "Hose", "Rake"] },
  {
    supplier: "Pet wholesaler",
    days: 5,
    peak: 15,
    swing: 0.5,
    cost: 4,
    kinds: ["Bird seed", "Fat balls", "Feeder", "Nest box"],
  },
  {
    supplier: "Pottery",
    days: 14,
    peak: 340,
    swing: 0.3,
    cost: 6,
    kinds: ["Clay pot", "Saucer", "Planter", "Lantern"],
  },
];
const SIZES = ["small", "medium", "large", "trade"];

/** @param {number} time */
export const iso = (time) => new Date(time).toISOString().slice(0, 10);
/** @param {(string | number)[][]} rows */
export const csv = (rows) => rows.map((row) => `${row.join(",")}\n`).join("");

/**
 * Every item has a season, a trend and a level that wanders. A third are slow movers, and some are launched late.
 * @param {{items: number, periods: number, periodDays: 1 | 7, seed?: number}} size
 */
export function madeUpFiles({ items, periods, periodDays, seed = 7 }) {
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  /** @param {number} mean */
  const poisson = (mean) => {
    if (mean > 30) return Math.max(0, Math.round(mean + Math.sqrt(mean) * normal()));
    let count = 0;
    for (let product = uniform(); product > Math.exp(-mean); product *= uniform()) count++;
    return count;
  };
  const times = Array.from({ length: periods }, (_, period) => LAST_DAY + (1 - (periods - period) * periodDays) * DAY);
  /** @type {(string | number)[][][]} */
  const [sales, stock, orders] = [
    [["SKU", ...times.map(iso)]],
    [["SKU", "Description", "Supplier", "On hand", "Unit cost", "Lead time", "Pack size", "Reorder point", "Maximum"]],
    [["SKU", "Quantity", "Arrives"]],
  ];
  for (let item = 0; item < items; item++) {
    const { supplier, days, peak, swing, cost, kinds } = RANGES[item % RANGES.length];
    const [sku, nth] = [`G-${1001 + item}`, Math.floor(item / RANGES.length)];
    const daily = item % 3 === 2 ? 0.03 + 0.15 * uniform() : Math.exp(1 + 0.9 * normal());
    const [growth, launch] = [0.2 * normal(), item % 17 === 5 ? Math.floor(periods * 0.7) : 0];
    let wander = 0;
    const rates = times.map((time) => {
      wander = wander * (1 - periodDays / 150) + 0.02 * Math.sqrt(periodDays) * normal();
      const season = swing * Math.cos((2 * Math.PI * (time / DAY - peak)) / 365.25);
      return daily * Math.exp(season + (growth * (time - LAST_DAY)) / DAY / 365 + wander);
    });
    const sold = rates.map((rate, period) => {
      const days = periodDays === 1 ? WEEKDAYS[new Date(times[period]).getUTCDay()] : periodDays;
      return period < launch ? 0 : poisson(rate * days * Math.exp(0.2 * normal()));
    });
    sales.push([sku, ...sold]);
    // The shop's own rules are the usual kind: so many days of an average week, all year round.
    const [now, pack] = [rates[periods - 1], daily > 2 ? 6 : 1];
    stock.push([
      sku,
      `${kinds[nth % kinds.length]} (${SIZES[Math.floor(nth / kinds.length) % SIZES.length]})`,
      supplier,
      Math.round(now * (2 + (days + 12) * uniform())) + (daily < 0.2 ? 1 : 0),
      (cost * (0.6 + uniform())).toFixed(2),
      days,
      pack,
      Math.ceil(daily * (days + 12)),
      Math.ceil(daily * (days + 24)),
    ]);
    if (days > 7 && daily > 0.2 && uniform() < 0.7)
      orders.push([sku, pack * Math.ceil((now * 9) / pack), iso(LAST_DAY + Math.ceil(uniform() * (days - 7)) * DAY)]);
  }
  return { sales: csv(sales), items: csv(stock), openOrders: csv(orders) };
}
