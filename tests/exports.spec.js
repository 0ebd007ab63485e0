// Any files, dropped together, and what goes back to an ERP.

import { readFileSync } from "node:fs";
import { expect, test } from "./support/fixtures.js";

const EXPORTS = "crates/cli/tests/exports";
const csv = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
const slot = (page, title) => page.locator(".slots li", { has: page.getByRole("heading", { name: title }) });
const day = (nth) => new Date(Date.UTC(2026, 0, 5 + nth)).toISOString().slice(0, 10);

/** The `lines` of each day from the first to before the last. */
function sales(first, last, headings = "SKU,Qty", lines = ["Tea,20", "Jam,10"]) {
  const days = Array.from({ length: last - first }, (_, nth) => day(first + nth));
  return [`Date,${headings}`, ...days.flatMap((date) => lines.map((line) => `${date},${line}`))].join("\n");
}

async function choose(app, files) {
  await app.open();
  await app.show("Orders");
  await app.page.locator('.start input[type="file"]').setInputFiles(files);
}

test("files dropped together are placed by their contents, joined, corrected and kept", async ({ app, page }) => {
  await app.open();
  await app.dropAll(".strip", {
    "wholesale-items.csv": sales(0, 60),
    "orders.csv": sales(60, 100),
    "sales.csv": "SKU,On hand,Lead time\nTea,40,7\nJam,5,7\n",
    "stock.csv": "PO,SKU,Qty ordered,Left,Expected date\n7,Tea,30,12,2026-04-20\n",
    "letter.txt": "Dear buyer\nHello\n",
  });
  await expect(slot(page, "Sales")).toContainText(/wholesale-items\.csv.*orders\.csv.*100 days.*3,000 units/);
  await expect(slot(page, "Items")).toContainText(/sales\.csv.*2 rows/);
  await expect(slot(page, "Open orders")).toContainText(/stock\.csv.*1 open order/);
  await expect(slot(page, "Not used")).toContainText("letter.txt");

  await page.getByText("Columns of the open orders").click();
  await page.getByRole("combobox", { name: "Quantity", exact: true }).selectOption("Left");
  await page.getByLabel("Use orders.csv as").selectOption("Not used");
  await expect(slot(page, "Sales")).toContainText("60 days");
  await page.reload();
  await expect(slot(page, "Not used")).toContainText("orders.csv");
  await page.getByLabel("Use orders.csv as").selectOption("Sales");
  await app.button("Remove letter.txt").click();
  await expect(slot(page, "Not used")).toHaveCount(0);
  await app.button("Show my orders").click();
  await app.planned();
  const plan = await app.scenario();
  expect([plan.name, plan.sales[0].history.length]).toEqual(["wholesale-items", 100]);
  expect(plan.open_orders.map((order) => order.quantity)).toEqual([12]);
});

test("one workbook gives each of its tabs, and another file replaces only one of them", async ({ app, page }) => {
  await choose(app, `${EXPORTS}/book.xlsx`);
  for (const kind of ["Sales", "Items", "Open orders"]) await expect(slot(page, kind)).toContainText(`tab "${kind}"`);
  await slot(page, "Open orders").locator("input").setInputFiles(csv("open.csv", "SKU,Quantity\nH-800,5\n"));
  await expect(slot(page, "Open orders")).toContainText(/open\.csv.*1 open order/);
  await expect(slot(page, "Not used")).toContainText('tab "Open orders"');
  await app.button("Show my orders").click();
  await app.planned();
  await expect(page.locator(".order-list")).toContainText("Acme Foods");
});

test("a status and a unit that are not understood can be explained", async ({ app, page }) => {
  const lines = ["Tea,5,Each,Done", "Tea,1,Box,Done", "Tea,50,Each,ZQ"];
  await choose(app, csv("lines.csv", sales(0, 30, "SKU,Qty,UoM,Status", lines)));
  await expect(page.locator(".doubt")).toHaveCount(2);
  await page.getByRole("checkbox", { name: "ZQ" }).check();
  await app.type('One "Box" holds', "12", page);
  await expect(slot(page, "Sales")).toContainText("510 units");
  await expect(page.locator(".doubt")).toHaveCount(0);
});

test("an export of over 50 MB is read, and its reading can be stopped", async ({ app, page }) => {
  const dropLarge = async () => {
    const dataTransfer = await page.evaluateHandle(
      (text) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text.replaceAll("remark", "x".repeat(30_000))], "large.csv"));
        return transfer;
      },
      sales(0, 1000, "SKU,Qty,Note", ["Tea,20,remark", "Jam,10,remark"]),
    );
    await page.locator(".strip").dispatchEvent("drop", { dataTransfer });
  };
  await app.open();
  // The reader cannot finish before it has been fetched.
  let resolve;
  const isStopped = new Promise((done) => (resolve = done));
  await page.route("**/reader*.wasm", (route) => isStopped.then(() => route.continue()).catch(() => {}));
  await dropLarge();
  await app.button("Stop").click();
  resolve();
  await expect(app.button("Try a sample")).toBeVisible();
  await app.show("Network");
  await dropLarge();
  await expect(slot(page, "Sales")).toContainText("30,000 units", { timeout: 60_000 });
});

test("Odoo gets rules for its version, location and ids, and purchase orders", async ({ app, page }) => {
  await choose(
    app,
    ["sales-analysis", "products"].map((name) => csv(`${name}.csv`, readFileSync(`${EXPORTS}/odoo-19/${name}.csv`))),
  );
  await expect(slot(page, "Items")).toContainText("products.csv");
  const leadTime = page.getByRole("textbox", { name: "Lead time" });
  if (await leadTime.count()) await leadTime.fill("7");
  await app.button("Show my orders").click();
  await app.planned();
  await app.show("ERP rules");
  await page.getByLabel("System").selectOption("Odoo");
  await page.getByLabel("Version").selectOption("19");
  await expect(page.locator(".erp-rules")).toContainText("the whole import fails");
  await app.type("Stock location", "MAIN/Stock", page);
  const existing = "id,product_id,location_id\n__export__.rule_7,[A100] Plain widget,MAIN/Stock\n";
  await page.locator('.erp-rules input[type="file"]').setInputFiles(csv("rules.csv", existing));
  await expect(page.locator(".erp-rules")).toContainText("They replace 1 of the 1 rule");
  const rules = await app.download("Odoo 19 rules: CSV");
  expect(rules).toContain("__export__.rule_7,[A100] Plain widget,MAIN/Stock,");
  expect(rules).not.toContain("qty_multiple");
  await app.show("Today");
  expect(await app.download("Acme Supply: Odoo 19")).toMatch(/order_line\/product_uom_id[^]*,Acme Supply,.*,Units,/);
});
