import { madeUpFiles } from "../scripts/lib/sales.js";
import { SLOW, expect, test } from "./support/fixtures.js";

const shop = madeUpFiles({ items: 60, periods: 105, periodDays: 7, seed: 5 });
const rows = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => line.split(","));
const weeks = (from, to) =>
  rows(shop.sales)
    .map((row) => [row[0], ...row.slice(1).slice(from, to)].join(","))
    .join("\n");
// A heading that nobody could guess.
const stock = shop.items.replace("On hand", "Counted");
const quantity = (page, product) => page.getByRole("textbox", { name: `Order of ${product}` });
const names = (page) => page.locator(".item-table .name");

async function firstWeek(app, page) {
  await app.open();
  await app.show("Orders");
  await app.dropAll(".start", { "sales.csv": weeks(0, 104), "stock.csv": stock, "open-orders.csv": shop.openOrders });
  await page.getByText("Columns of the items").click();
  await page.getByRole("combobox", { name: "On hand" }).selectOption("Counted");
  await expect(page.getByText("9 of 9 read")).toBeVisible();
  await app.button("Show my orders").click();
  await app.planned();
}

async function enter(box, text) {
  await box.fill(text);
  await box.press("Enter");
}

async function change(page, what, fields) {
  await page.getByRole("combobox", { name: "Change" }).selectOption(what);
  for (const [label, text] of Object.entries(fields))
    await page.locator(".change:visible").getByLabel(label, { exact: true }).fill(text);
  await page.getByRole("button", { name: /^Apply/ }).click();
}

test("two weeks of work from files alone, with a reload between", async ({ app, page }) => {
  await firstWeek(app, page);
  const product = await page.locator(".order-list .name").first().textContent();
  await enter(quantity(page, product), "777");
  await app.show("Items");
  await page.getByRole("searchbox", { name: "Search the items" }).fill("pottery");
  await page.getByRole("checkbox", { name: "Select all that are shown" }).check();
  await change(page, "Lift the forecast", { By: "50", From: "2026-12-28", Until: "2027-01-03" });
  await change(page, "Lead time", { Days: "20" });
  await app.planned();
  await app.show("Today");
  expect(rows(await app.download("All drafts: CSV")).find((row) => row[1] === product)[3]).toBe("777");
  const before = await app.scenario();
  expect(before.adjustments).toHaveLength(16);

  await app.kept();
  await page.reload();
  await app.planned();
  await expect(quantity(page, product)).toHaveValue("777");
  await app.dropAll(".orders", { "sales.csv": "Date,SKU,Qty\n2026-12-14,Rope,3\n", "stock.csv": stock });
  await expect(page.getByRole("alert")).toContainText("These sales are of Rope");
  await expect(app.button("Update my orders")).toBeDisabled();
  await app.button("Back to the orders").click();
  expect(await app.scenario()).toEqual(before);
  await app.choose("Start from your sales");
  await expect(page.getByRole("heading", { name: "Your files" })).toBeVisible();
  await app.button("Back to the orders").click();

  const counted = stock.replace(/^(G-1001,[^,]*,[^,]*),\d+/m, "$1,4321");
  await app.dropAll(".orders", {
    "sales.csv": weeks(101, 105),
    "stock.csv": counted,
    "open-orders.csv": shop.openOrders,
  });
  await expect(page.getByText("already had 3 weeks")).toBeVisible();
  await app.button("Update my orders").click();
  await expect(page.locator(".since")).toContainText(/1 week of sales added.*For the last week the forecast was/);
  const after = await app.scenario();
  expect(after.sales.map(({ history }) => history.map((units) => units ?? 0))).toEqual(
    rows(shop.sales)
      .slice(1)
      .map((row) => row.slice(1).map(Number)),
  );
  expect([after.start, after.stock[0].opening, after.adjustments]).toEqual(["2026-12-21", 4321, before.adjustments]);
  expect(new Set(after.lanes.filter(({ from }) => from === "Pottery").map((lane) => lane.lead_time))).toEqual(
    new Set([20]),
  );
  await expect(page.locator(".exceptions li", { hasText: "Excess" }).first()).toContainText(/G-1001.*4,321 in stock/);
  expect(await app.download("Orders: CSV")).not.toContain(",777,");
  await app.button("Undo").click();
  expect(await app.scenario()).toEqual(before);
});

test(
  "drafts that were placed can be marked as sent in the update, and then count as open",
  SLOW,
  async ({ app, page }) => {
    await firstWeek(app, page);
    await expect(page.locator(".exceptions li .badge", { hasText: "To order" })).toHaveCount(0);
    const product = await page.locator(".order-list .name").first().textContent();
    await enter(quantity(page, product), "777");
    const before = await app.scenario();

    await app.drop(".orders", "sales.csv", weeks(103, 105));
    await expect(page.getByText("of 13 Dec 2026 were not marked as sent")).toBeVisible();
    await page.getByRole("button", { name: /^I placed them as listed/ }).click();
    await app.button("All arrived in full").click();
    await app.kept();
    await page.reload();
    await app.button("Update my orders").click();
    await page.locator(".since").waitFor();
    const after = await app.scenario();
    const own = (row) => row.product === product;
    const held = (scenario) =>
      scenario.open_orders.filter(own).reduce((sum, order) => sum + order.quantity, scenario.stock.find(own).opening);
    expect(held(after)).toBe(held(before) + 777 - (after.sales.find(own).history.at(-1) ?? 0));
  },
);

test("a bad cell among the items leaves their columns as they were guessed", async ({ app, page }) => {
  await app.open();
  await app.show("Orders");
  await app.dropAll(".start", { "sales.csv": weeks(90, 104), "stock.csv": "SKU,On hand,Lead time\nG-1001,plenty,7\n" });
  await expect(page.getByRole("alert")).toContainText("plenty");
  await expect(page.getByText("3 of 3 read")).toBeVisible();
});

test("with storage full, last week's work is still there after a reload", SLOW, async ({ app, page }) => {
  await firstWeek(app, page);
  await app.kept();
  const before = await app.scenario();
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await app.drop(".orders", "sales.csv", weeks(103, 105));
  await app.button("Update my orders").click();
  await expect(page.getByText("storage is full or blocked")).toBeVisible();
  await expect(app.verdict).toContainText("No stock was given");
  page.once("dialog", (dialog) => dialog.accept());
  await page.reload();
  await app.planned();
  expect(await app.scenario()).toEqual(before);
});

test("the table sorts, filters and groups, and an item's page explains and changes its order", async ({
  app,
  page,
}) => {
  await firstWeek(app, page);
  await app.show("Items");
  const most = rows(stock)
    .slice(1)
    .sort((a, b) => b[3] - a[3])[0][0];
  await app.button("On hand").click();
  await expect(names(page).first()).toHaveText(most);
  await page.getByLabel("Group by").selectOption("By supplier");
  await app.button("Pet wholesaler").click();
  await expect(names(page).nth(1)).toHaveText("Pottery");
  await page.getByLabel("Status").selectOption("To order");
  await page.getByRole("searchbox", { name: "Search the items" }).fill("SEED merch");
  await expect(names(page).first()).toHaveText("Seed merchant");
  await names(page).nth(1).click();

  const order = page.locator(".sum tr", { hasText: "Order today" }).locator("td");
  const suggested = await order.textContent();
  expect(Number(suggested)).toBeGreaterThan(0);
  await change(page, "Follow another item", { Item: "G-10O2" });
  await expect(page.getByRole("alert")).toContainText("Did you mean");
  await change(page, "Discontinue", {});
  await expect(order).toHaveText("0");
  await page.getByRole("button", { name: "Take back: Discontinued" }).click();
  await expect(order).toHaveText(suggested);
  await app.button("Undo").click();
  await expect(order).toHaveText("0");
  await app.button("Back to Items").click();
  await expect(page.getByRole("searchbox", { name: "Search the items" })).toHaveValue("SEED merch");
});

test("a budget cuts the list, a class takes a target, and the rules go out", async ({ app, page }) => {
  await firstWeek(app, page);
  await enter(page.getByRole("textbox", { name: "Budget" }), "300");
  await expect(page.locator(".order-list")).toContainText("The budget cuts the orders");
  const [headings, ...lines] = rows(await app.download("Orders: CSV"));
  const spent = lines.reduce((sum, line) => sum + Number(line[headings.indexOf("Value")]), 0);
  expect(spent).toBeGreaterThan(290);
  expect(spent).toBeLessThanOrEqual(300);
  await app.show("Service");
  await expect(page.getByRole("img", { name: "Stock against service" })).toBeVisible();
  await enter(page.getByRole("textbox", { name: "Target of class A" }), "99");
  await expect(page.locator(".classes tbody tr").first()).toContainText(/9[89]\.\d%/);
  await app.show("ERP rules");
  await page.getByLabel("System").selectOption("Odoo");
  await page.getByLabel("Version").selectOption("18");
  expect(rows(await app.download("Odoo 18 rules: CSV"))).toHaveLength(61);

  await app.show("Network");
  await page.getByRole("searchbox", { name: "Search the table" }).fill("g-1042");
  await expect(app.cell(0, 1)).toHaveText("G-1042");
  await expect(app.cell(1, 1)).toHaveCount(0);
});

test("a lift that overlaps another is asked about, and replaces it or comes on top", async ({ app, page }) => {
  await firstWeek(app, page);
  await page.locator(".order-list .name").first().click();
  const lift = (Until) => change(page, "Lift the forecast", { By: "50", From: "2026-12-14", Until });
  await lift("2027-01-03");
  await lift("2027-01-04");
  await expect(page.getByRole("alert")).toContainText("2.25 times the usual");
  await app.button("Replace the earlier one").click();
  await expect(page.locator(".adjustments li")).toHaveText([/lifted by 50%.*until 4 Jan/]);
  await lift("2027-01-05");
  await app.button("Keep both").click();
  await expect(page.locator(".adjustments li")).toHaveCount(2);
});

test("an item that is not stocked says why and can be stocked, and a large order is marked", async ({ app, page }) => {
  const dates = rows(shop.sales)[0].slice(1);
  const line = (sku, sold) => [sku, ...dates.map((_, week) => sold(week))].join(",");
  const sales = [["SKU", ...dates].join(","), line("Tea", () => 700), line("Urn", (week) => Number(week % 26 === 4))];
  const items = ["SKU,On hand,Unit cost,Lead time,Minimum order", "Tea,0,1,7,20000", "Urn,0,40,75,"];
  await app.open();
  await app.show("Orders");
  await app.dropAll(".start", { "sales.csv": sales.join("\n"), "stock.csv": items.join("\n") });
  await app.button("Show my orders").click();
  await app.planned();
  await expect(page.locator(".order-list tr", { hasText: "Tea" })).toContainText("Large");
  await expect(page.locator(".order-list")).toContainText("More than half a year's sales are ordered for Tea");
  await app.show("Items");
  await page.getByLabel("Status").selectOption("Not stocked");
  await expect(names(page)).toHaveText(["Urn"]);
  await names(page).click();
  await expect(page.locator(".item-page")).toContainText(/Not stocked.*too seldom/);
  await expect(page.locator(".item-page")).not.toContainText(/Safety stock|At -1/);
  await page.getByRole("button", { name: /^Stock it/ }).click();
  await expect(page.locator(".sum tr", { hasText: "Order today" }).locator("td")).toHaveText("1");
  await expect(page.locator(".item-page")).not.toContainText("Not stocked");
});

test("one team of workers answers every edit, and a quantity asks it nothing", async ({ app, page }) => {
  await firstWeek(app, page);
  await app.kept();
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    window.sent = [];
    Worker.prototype.postMessage = function (message, ...rest) {
      window.sent.push(message.byteLength);
      post.call(this, message, ...rest);
    };
  });
  const product = await page.locator(".order-list .name").first().textContent();
  await enter(quantity(page, product), "777");
  await expect(page.locator(".order-list s")).toHaveCount(1);
  expect(await page.evaluate(() => window.sent)).toEqual([]);
  await enter(page.getByRole("textbox", { name: "Target" }), "99");
  await expect(app.verdict).toContainText(/99%( was)? asked/);
  const sent = await page.evaluate(() => window.sent);
  expect(sent).toHaveLength(1);
  expect(sent[0]).toBeLessThan(1000);
});
