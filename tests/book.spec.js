import { SLOW, expect, test } from "./support/fixtures.js";

const DAY = 86_400_000;
const monday = (week) => new Date(Date.UTC(2025, 0, 6) + 7 * week * DAY).toISOString().slice(0, 10);
const table = (rows) => rows.map((row) => `${row.join(",")}\n`).join("");
/** The first plan's today is Sunday 1 March 2026. */
const WEEKS = 60;
const SELLS = { Tea: 70, Coffee: 35, Jam: 21 };

function sales(from, to) {
  const weeks = Array.from({ length: to - from }, (_, nth) => from + nth);
  const row = ([sku, units]) => [sku, ...weeks.map((week) => units + (week < WEEKS ? (week % 3) - 1 : 0))];
  return table([["SKU", ...weeks.map(monday)], ...Object.entries(SELLS).map(row)]);
}

const ITEMS = `SKU,Supplier,On hand,Lead time,Unit cost,Pack size
Tea,Leaf,100,5,3.333,6
Coffee,Leaf,50,5,8,
Jam,Berry,30,5,2,
`;

async function firstPlan(app, page, files = {}) {
  await page.clock.setFixedTime("2026-03-02T09:00:00");
  await app.open();
  await app.show("Orders");
  await app.dropAll(".start", { "sales.csv": sales(0, WEEKS), "stock.csv": ITEMS, ...files });
  await app.type("Your currency", "gbp", page);
}

async function showOrders(app) {
  await app.button("Show my orders").click();
  await app.planned();
}

const draft = (page, supplier) => page.locator(".draft", { hasText: supplier });
const bookRow = (page, text) => page.locator(".book tbody tr", { hasText: text });

async function openDraft(page, supplier) {
  const head = draft(page, supplier).locator("h3 button");
  if ((await head.getAttribute("aria-expanded")) === "false") await head.click();
}

/** Sends a supplier's draft with these quantities. */
async function send(app, page, supplier, quantities) {
  await openDraft(page, supplier);
  for (const [sku, units] of Object.entries(quantities)) await app.type(`Order of ${sku}`, String(units), page);
  await app.button("Mark as sent").click();
  await expect(page.getByRole("group", { name: "Sent today" })).toContainText(supplier);
  await app.planned();
}

async function restart(app, page, date) {
  await app.kept();
  await page.clock.setFixedTime(`${date}T09:00:00`);
  await page.reload();
  await app.planned();
}

async function update(app) {
  await app.button("Update my orders").click();
  await app.planned();
}

/** By item, the units on hand and on order. */
async function held(app) {
  const { stock, open_orders: open = [] } = await app.scenario();
  const onOrder = (sku) => open.filter((row) => row.product === sku).reduce((sum, row) => sum + row.quantity, 0);
  return Object.fromEntries(stock.map((row) => [row.product, [row.opening, onOrder(row.product)]]));
}

test("a month's work with restarts, a late order and a short delivery adds up", async ({ app, page }) => {
  await firstPlan(app, page);
  await showOrders(app);
  await send(app, page, "Leaf", { Tea: 240, Coffee: 100 });
  await send(app, page, "Berry", { Jam: 80 });
  await expect(page.locator(".order-list h2")).toHaveText("Nothing needs ordering today");
  const numbers = await page.locator(".sent .name").allTextContents();

  await restart(app, page, "2026-03-09");
  await app.drop(".orders", "sales.csv", sales(WEEKS, WEEKS + 1));
  const arrived = (number) => page.getByRole("group", { name: `What arrived of ${number}` });
  await arrived(numbers[0]).getByRole("button", { name: "A part" }).click();
  await expect(app.button("Update my orders")).toBeDisabled();
  await app.type("Tea", "120", page);
  await arrived(numbers[1]).getByRole("button", { name: "Nothing yet" }).click();
  await update(app);
  expect(await held(app)).toEqual({ Tea: [150, 120], Coffee: [115, 0], Jam: [9, 80] });

  const overdue = page.locator(".exceptions li", { hasText: "Overdue" });
  await expect(overdue).toHaveCount(2);
  await overdue.filter({ hasText: "Berry" }).getByLabel("New due date").fill("2026-03-11");
  await overdue.filter({ hasText: "Berry" }).getByRole("button", { name: "Set the date" }).click();
  await expect(overdue).toHaveText([/Leaf.*120 of Tea/]);

  await restart(app, page, "2026-03-11");
  await app.show("Order book");
  await bookRow(page, "Berry").getByRole("button", { name: "Receive all" }).click();
  await bookRow(page, "Part received").locator(".name").click();
  await app.button("Receive a part…").click();
  await page.getByLabel("Arrived of Tea").fill("126");
  await app.button("Receive these").click();
  await expect(page.getByRole("alert")).toContainText("126 of Tea is more than the 120 still on order");
  await page.getByLabel("Arrived of Tea").fill("60");
  await app.button("Receive these").click();
  await app.button("Cancel the rest").click();
  await app.button("Yes, cancel it").click();
  await expect(page.locator(".order-page")).toContainText(/Received.*60 cancelled/);
  await page.goBack();
  await expect(page.getByText("Nothing is on order")).toBeVisible();

  await restart(app, page, "2026-03-23");
  await app.drop(".orders", "sales.csv", sales(WEEKS + 1, WEEKS + 3));
  await update(app);
  expect(await held(app)).toEqual({ Tea: [70, 0], Coffee: [45, 0], Jam: [47, 0] });
  await send(app, page, "Leaf", { Tea: 300, Coffee: 90 });

  await restart(app, page, "2026-03-30");
  await app.dropAll(".orders", {
    "sales.csv": sales(WEEKS + 3, WEEKS + 4),
    "stock.csv": "SKU,On hand\nTea,300\nCoffee,100\nJam,26\n",
  });
  await expect(page.locator(".arrivals")).toContainText("This answer is what your stock count shows");
  await update(app);
  expect(await held(app)).toEqual({ Tea: [300, 0], Coffee: [100, 0], Jam: [26, 0] });
  await app.show("Order book");
  await expect(page.locator(".book .name")).toHaveCount(3);
  await page.getByRole("searchbox", { name: "Search the order book" }).fill("jam");
  await expect(page.locator(".book .name")).toHaveText([numbers[1]]);
});

test("a missing rate is asked for, and a supplier's terms reach its draft and its purchase order", async ({
  app,
  page,
}) => {
  const suppliers = "Supplier,Address,Currency,Payment terms\nLeaf,1 Harbour Road,USD,Net 30\n";
  await firstPlan(app, page, { "suppliers.csv": suppliers });
  await expect(page.getByRole("textbox", { name: "One USD is worth" })).toBeVisible();
  await expect(app.button("Show my orders")).toBeDisabled();
  await app.type("One USD is worth", "0.5", page);
  await showOrders(app);

  await app.show("Suppliers");
  await app.button("Leaf").click();
  const form = page.locator(".supplier-page");
  await form.getByLabel("Minimum order value").fill("900");
  await form.getByLabel("Container volume").fill("2");
  await form.getByLabel("Order days").fill("Someday");
  await app.button("Save the terms").click();
  await expect(page.getByRole("alert")).toContainText("Someday");
  await form.getByLabel("Order days").fill("");
  await app.button("Save the terms").click();
  await app.planned();
  await form.getByLabel("Company").fill("Corner Shop");
  await form.getByLabel("Your address").fill("2 Market Street");
  await form.getByRole("button", { name: "Save the company" }).click();

  await app.show("Today");
  await openDraft(page, "Leaf");
  await page.locator(".draft .name", { hasText: "Tea" }).click();
  await page.locator(".offers").getByRole("button", { name: "Change" }).click();
  const offer = { "Supplier's code": "LF-77", "Purchase unit": "case", "Units in one": "6", "Carton volume": "0.05" };
  for (const [label, text] of Object.entries(offer)) await page.locator(".offers").getByLabel(label).fill(text);
  await app.button("Save the offer").click();
  await app.planned();
  await page.goBack();

  await app.type("Order of Coffee", "10", page);
  await app.type("Order of Tea", "2.5", page);
  await expect(draft(page, "Leaf")).toContainText(/Under its minimum.*Packs of 6: try 6/);
  await app.type("Order of Tea", "300", page);
  await expect(draft(page, "Leaf")).toContainText(
    /540 GBP.*Meets the minimum of 900 USD.*2 containers, the last 25% full.*1,079.90 USD/,
  );
  await app.button("Trim").click();
  await expect(draft(page, "Leaf")).toContainText(/short of the minimum.*1 container, 100% full/);
  await app.button("Fill up").click();
  await expect(draft(page, "Leaf")).toContainText("Meets the minimum");
  const printable = await app.download("Leaf: Printable");
  for (const text of ["Corner Shop", "2 Market Street", "1 Harbour Road", "Net 30", "LF-77", "case of 6", "USD"])
    expect(printable).toContain(text);
  await app.button("Mark as sent").click();
  expect(printable).toContain(await page.locator(".sent .name").textContent());
});

test("a stock file alone replaces the stock, and Today and Items round a line alike", SLOW, async ({ app, page }) => {
  await firstPlan(app, page);
  await showOrders(app);
  await app.drop(".orders", "monday.csv", "SKU,On hand\nTea,7\nCoffee,8\nJam,900\n");
  await update(app);
  expect(await held(app)).toEqual({ Tea: [7, 0], Coffee: [8, 0], Jam: [900, 0] });
  await app.type("Order of Tea", "5", page);
  await expect(page.locator(".draft tr", { hasText: "Tea" })).toContainText("16.67");
  await app.show("Items");
  await expect(page.locator('.item-table [role="row"]', { hasText: "Tea" })).toContainText("16.67");
});

test(
  "a sent order survives a refused file, a new target and a second tab, and a backup is offered",
  SLOW,
  async ({ app, page, context }) => {
    await firstPlan(app, page);
    await showOrders(app);
    await app.kept();
    const other = new app.constructor(await context.newPage(), app.url);
    await other.page.goto(app.url);
    await other.planned();

    await send(app, page, "Leaf", { Tea: 600, Coffee: 300 });
    const number = await page.locator(".sent .name").textContent();
    await app.drop(".orders", "stock.csv", "SKU,On hand\nTea,plenty\n");
    await expect(page.getByRole("alert")).toContainText("plenty");
    await app.button("Back to the orders").click();
    await app.type("Target", "99", page);
    await app.planned();
    await app.kept();
    await other.page.evaluate(() => window.dispatchEvent(new Event("focus")));
    await expect(other.page.locator(".sent .name")).toHaveText(number);
    await other.page.close();

    await expect(app.button("Save a backup")).toHaveCount(0);
    await app.drop(".orders", "sales.csv", sales(WEEKS, WEEKS + 4));
    await app.button("All of it").click();
    await update(app);
    expect(await app.download("Save a backup")).toContain(number);
    await expect(app.button("Save a backup")).toHaveCount(0);
  },
);

test("on a phone, a draft's buttons and an order's page fit", SLOW, async ({ app, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await firstPlan(app, page);
  await showOrders(app);
  const cutOff = (selector) =>
    page
      .locator(`${selector} button:visible`)
      .evaluateAll((buttons) =>
        buttons.filter((own) => own.getBoundingClientRect().right > window.innerWidth).map((own) => own.textContent),
      );
  await expect(app.button("Mark as sent")).toBeVisible();
  expect(await cutOff(".order-list")).toEqual([]);
  await send(app, page, "Leaf", {});
  await page.locator(".sent .name").click();
  await expect(app.button("Receive all")).toBeVisible();
  expect(await cutOff(".order-page")).toEqual([]);
});
