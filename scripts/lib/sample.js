// The app's sample: a made-up garden chain with three stores, promotions, a late supplier, and a next week of sales.
import { DAY, LAST_DAY, csv, iso, madeUpFiles } from "./sales.js";

const [ITEMS, WEEKS] = [24, 130];
const WAREHOUSE = "Kassel";
/** Each with its size. They are named after cities, which puts them on the map. */
const STORES = { Berlin: 1.5, Cologne: 1, Munich: 1.2 };
const SUPPLIERS = [
  ["Supplier", "Address", "Payment terms"],
  ["Seed merchant", '"Utrecht, Netherlands"', "Net 30"],
  ["Tool importer", '"Hamburg, Germany"', "Net 60"],
  ["Pet wholesaler", '"Dresden, Germany"', "Net 14"],
  ["Pottery", '"Florence, Italy"', "Net 30"],
];
const LATE_SUPPLIER = "Pottery";

/** @param {string} text */
const rowsOf = (text) =>
  text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
/** The first day of a week of the history. @param {number} week */
const monday = (week) => iso(LAST_DAY + (1 - 7 * (WEEKS - week)) * DAY);
/** Every fourth item is on offer about one week in nine. @param {number} item @param {number} week */
const isPromoted = (item, week) => item % 4 === 0 && (week * week + 5 * item + 3 * week) % 19 < 2;

/** By file name, without "sample-" and ".csv". */
export function sampleFiles() {
  const made = madeUpFiles({ items: ITEMS, periods: WEEKS + 1, periodDays: 7, seed: 2 });
  const [histories, items] = [rowsOf(made.sales), rowsOf(made.items)];
  let seed = 11;
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const headings = ["Week", "Store", "SKU", "Units", "Promotion"];
  /** @type {Record<string, (string | number)[][]>} */
  const tables = {
    sales: [headings],
    items: [["SKU", "Description", "Site", "Supplier", "On hand", "Unit cost", "Price", "Lead time", "Pack size"]],
    "open-orders": [["Order", "Supplier", "SKU", "Site", "Quantity", "Arrives"]],
    receipts: [["Order", "Supplier", "SKU", "Quantity", "Order date", "Received date"]],
    suppliers: SUPPLIERS,
    calendar: [["From", "Until", "SKU", "Promotion"]],
    "next-week": [headings],
  };
  items.forEach(([sku, description, supplier, , cost, days, pack], item) => {
    const usual = histories[item].slice(1).map(Number);
    const weekly = usual.slice(-8).reduce((sum, units) => sum + units) / 8;
    const terms = [cost, (2.2 * Number(cost)).toFixed(2)];
    for (const [store, size] of Object.entries(STORES)) {
      const onHand = Math.ceil(size * weekly * (0.9 + 2 * uniform())) + 1;
      tables.items.push([sku, description, store, WAREHOUSE, onHand, ...terms, 2, 1]);
      usual.forEach((units, week) => {
        const promoted = Number(week < WEEKS && isPromoted(item, week));
        const asked = Math.floor(size * units * (1 + promoted) * (0.8 + 0.4 * uniform()) + uniform());
        if (week < WEEKS) tables.sales.push([monday(week), store, sku, asked, promoted]);
        else tables["next-week"].push([monday(week), store, sku, Math.min(asked, onHand), 0]);
      });
    }
    const forLeadTime = (3.7 * weekly * Number(days)) / 7;
    tables.items.push([
      sku,
      description,
      WAREHOUSE,
      supplier,
      Math.round(4 * weekly + forLeadTime * uniform()),
      ...terms,
      days,
      pack,
    ]);
    const prefix = supplier.slice(0, 3).toUpperCase();
    if (Number(days) > 7 && weekly > 3) {
      const units = Number(pack) * Math.ceil((0.6 * forLeadTime) / Number(pack));
      tables["open-orders"].push([`${prefix}-131`, supplier, sku, WAREHOUSE, units, iso(LAST_DAY + 5 * DAY)]);
    }
    for (let week = WEEKS - 44; week < WEEKS - 4 && item < 8; week += 4) {
      const late = supplier === LATE_SUPPLIER ? [0, 6, 9, 4, 13][week % 5] : 0;
      const received = iso(Date.parse(monday(week)) + (Number(days) + late) * DAY);
      tables.receipts.push([`${prefix}-${week}`, supplier, sku, Math.ceil(15 * weekly) + 1, monday(week), received]);
    }
    if (item % 12 === 0) tables.calendar.push([monday(WEEKS + 1), iso(LAST_DAY + 14 * DAY), sku, 1]);
  });
  return Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, csv(rows)]));
}
