import { expect, test } from "./support/fixtures.js";

const DAY = 86_400_000;
const monday = (week) => new Date(Date.UTC(2025, 8, 1) + 7 * week * DAY).toISOString().slice(0, 10);
const table = (rows) => rows.map((row) => `${row.join(",")}\n`).join("");
const WEEKS = 64;

/** Tea had no stock in weeks 40 to 43, and sells `lately` in the weeks after the first plan. */
function sales(lately = []) {
  const weeks = Array.from({ length: WEEKS + lately.length }, (_, week) => week);
  const tea = (week) => lately[week - WEEKS] ?? (week >= 40 && week < 44 ? 0 : 60 + ((week * 7) % 21));
  return table([
    ["SKU", ...weeks.map(monday)],
    ["Tea", ...weeks.map(tea)],
    ["Jam", ...weeks.map((week) => 20 + ((week * 5) % 9))],
  ]);
}

const stock = (tea, jam) => `SKU,Supplier,On hand,Lead time,Unit cost\nTea,Leaf,${tea},8,3\nJam,Berry,${jam},8,2\n`;
const receipts = table([
  ["Supplier", "SKU", "Order date", "Received"],
  ...[50, 52, 54, 56, 58, 60].map((week) => ["Leaf", "Tea", monday(week), monday(week + 2)]),
  ["Leaf", "Tea", monday(61), monday(60)],
]);

test("stock-outs and late deliveries are learned, and an update leads with what happened", async ({ app, page }) => {
  await app.open();
  await app.show("Orders");
  await app.dropAll(".start", { "sales.csv": sales(), "stock.csv": stock(30, 200), "receipts.csv": receipts });
  await expect(page.getByText("such as Tea for 4 weeks")).toBeVisible();
  await page.getByText("They were out of stock").click();
  await expect(page.getByText("such as Tea for 4 weeks")).toBeHidden();
  await app.button("Show my orders").click();
  await app.planned();
  await expect(page.locator(".verdict")).toContainText("longer than stated from Leaf (14 days, not 8)");

  await app.show("Backtest");
  const leadTimes = page.getByRole("group", { name: "Lead times" });
  await expect(leadTimes.getByRole("row", { name: /Leaf/ })).toContainText("6 orders8 days14 days");
  await expect(leadTimes.getByRole("row", { name: /Berry/ })).toContainText("assumed on time");
  await expect(page.getByText("dated before their order were left out: 1, from line 8")).toBeVisible();

  await app.dropAll(".orders", { "sales.csv": sales([30]), "stock.csv": stock(0, 175) });
  await app.button("Update my orders").click();
  await app.planned();
  const headline = page.locator(".verdict h2");
  await expect(headline).toHaveText(/^Since 22 Nov 2026 you have filled about 5\d\.\d% of demand/);
  await app.kept();
  await page.reload();
  await app.planned();
  await expect(headline).toContainText("Since 22 Nov 2026");
  await page.locator(".order-list .name", { hasText: "Tea" }).click();
  await expect(page.getByText(/past stock-outs in this chart lost about 3\d\d units/)).toBeVisible();
  await expect(page.locator(".item-page dl")).toContainText("Usually late by6 days");
});
