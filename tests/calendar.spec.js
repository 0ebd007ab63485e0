// The buyer's calendar, holidays, categories and seasons.

import { expect, test } from "./support/fixtures.js";

const WEEKS = 80;
const day = (week, more = 0) => new Date(Date.UTC(2025, 0, 6 + 7 * week + more)).toISOString().slice(0, 10);
const csv = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
const STOCK = "SKU,On hand,Lead time,Unit cost,Price\nTea,150,7,1,2\nSoap,150,7,1,3\n";

/** Tea sells three times as much in every sixth week, when it is promoted. */
function sales(first, last) {
  const rows = Array.from({ length: last - first }, (_, nth) => {
    const week = first + nth;
    const [usual, promoted] = [96 + ((week * 7) % 9), Number(week % 6 === 3)];
    return `${day(week)},Tea,Drinks,${usual * (1 + 2 * promoted)},${promoted}\n${day(week)},Soap,Home,${usual},0`;
  });
  return ["Date,SKU,Category,Units,Promotion", ...rows].join("\n");
}

async function plan(app, text) {
  await app.open();
  await app.dropAll(".strip", { "sales.csv": text, "stock.csv": STOCK });
  await app.button("Show my orders").click();
  await app.planned();
}

async function orderOfTea(app) {
  await app.planned();
  await app.show("Today");
  return Number((await app.page.getByRole("textbox", { name: "Order of Tea" }).inputValue()).replace(",", ""));
}

test("a planned promotion is ordered for, explained, kept, and scored once it is over", async ({ app, page }) => {
  await plan(app, sales(0, WEEKS));
  const usual = await orderOfTea(app);
  await app.show("Calendar");
  await expect(page.locator(".calendar")).toContainText(/use Promotion.*less than forecasts from sales alone/);
  await page.getByLabel("From", { exact: true }).fill(day(WEEKS + 1));
  await page.getByLabel("Until").fill(day(WEEKS + 1, 6));
  await app.type("Item or category", "Drunks", page);
  await expect(page.getByRole("alert")).toContainText('Did you mean "Drinks"');
  await app.type("Item or category", "drinks", page);
  await expect(page.getByRole("group", { name: "What is coming" })).toContainText(/Drinks.*\+(1[789]|2[01])\d%/);
  expect(await orderOfTea(app)).toBeGreaterThan(usual + 150);
  await page.locator(".order-list .name", { hasText: "Tea" }).click();
  await expect(page.getByRole("img", { name: /Parts of the forecast of Tea/ })).toBeVisible();

  await app.kept();
  await page.reload();
  await app.planned();
  await app.dropAll(".orders", { "sales.csv": sales(WEEKS, WEEKS + 2), "stock.csv": STOCK });
  await app.button("Update my orders").click();
  await app.planned();
  await app.show("Calendar");
  await expect(page.getByRole("group", { name: "What it brought" })).toContainText(/Promotion.*288/);
});

test("a calendar is imported in place of the last, and a country brings its holidays", async ({ app, page }) => {
  await plan(app, sales(0, WEEKS));
  await app.show("Calendar");
  const coming = page.getByRole("group", { name: "What is coming" });
  const importing = (rows) =>
    page.locator('.calendar input[type="file"]').setInputFiles(csv("plan.csv", `Date,SKU,Promotion\n${rows}`));
  await importing(`${day(WEEKS + 2)},Tea,1\n${day(WEEKS + 3)},Rope,1`);
  await expect(page.locator(".notices")).toContainText('"Rope" (line 3)');
  await expect(coming).toContainText("Tea");
  await importing(`${day(WEEKS + 2)},Tea,0\n${day(WEEKS + 3)},Soap,1`);
  await expect(coming).toContainText("Soap");
  await expect(page.locator(".notices")).toContainText("earlier entries on their dates, for Tea");
  await expect(coming).not.toContainText("Tea");
  await page.getByLabel("Country").selectOption("Germany");
  await expect(coming).toContainText("German Unity Day");
  await page.getByLabel("Country").selectOption("None");
  await expect(coming).not.toContainText("German Unity Day");
});

test("a short history takes last year's sales, a drawn season and a seasonal buy", async ({ app, page }) => {
  const rows = Array.from(
    { length: 50 },
    (_, week) => `${day(week)},Tea,Drinks,${week < 4 ? 600 : 3}\n${day(week)},Soap,Home,20`,
  );
  await plan(app, ["Date,SKU,Category,Units", ...rows].join("\n"));
  await expect(page.locator(".exceptions")).toContainText("it sold 2,409 last year");
  await app.button("Forecast last year's sales").click();
  await expect(page.locator(".exceptions")).not.toContainText("last year");
  await app.planned();
  await app.show("Items");
  await page.getByLabel("Category").selectOption("Drinks");
  await expect(page.locator(".item-table .name")).toHaveText(["Tea"]);
  await page.locator(".item-table .name").click();
  await page.getByLabel("Cover me until").fill(day(56));
  await app.button("Work it out").click();
  await expect(page.locator(".seasonal-buy")).toContainText(/About 2,4\d\d will sell.*left.*would not arrive/);
  const buy = app.button(/^Order [\d,]+ today$/);
  const offered = Number((await buy.textContent()).replace(/\D/g, ""));
  // The margin equals the cost, so it is the median of the demand, less the stock. That lies below the mean.
  expect(offered).toBeGreaterThan(1500);
  expect(offered).toBeLessThan(2400 - 150);
  await app.type("Selling price", "10", page);
  await expect(page.locator(".seasonal-buy")).toContainText("having enough is 90%");
  const bolder = Number((await buy.textContent()).replace(/\D/g, ""));
  expect(bolder).toBeGreaterThan(offered);
  await buy.click();
  expect(await orderOfTea(app)).toBe(bolder);

  await app.show("Calendar");
  await page.getByLabel("For", { exact: true }).selectOption("Home");
  await app.type("Dec", "300", page);
  await app.planned();
  expect((await app.scenario()).adjustments).toContainEqual({
    kind: "season",
    category: "Home",
    from: "2000-12-01",
    value: 3,
  });
  await app.show("Service");
  await app.type("Target of Home", "99", page);
  await expect(page.getByRole("group", { name: "Each target in the backtest" })).toContainText("Home");
});
