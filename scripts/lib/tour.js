// Every view and state of the app, for the accessibility test and for screenshots.

/**
 * @param {import("./app.js").App} app
 * @param {(name: string) => Promise<void>} look Called at each stop.
 */
export async function tour(app, look) {
  const { page } = app;
  await app.visit();
  await page.locator(".strip .best").waitFor();
  await look("network");
  await app.button(/^Plan orders from my sales/).click();
  await look("orders-empty");
  await app.button("Try a sample").click();
  await app.verdict.waitFor();
  await look("orders");
  await page.locator(".exceptions .name").first().click();
  await look("orders-item");
  await app.show("Items");
  await page.getByLabel("Group by").selectOption("By supplier");
  await page
    .getByRole("checkbox", { name: /^Select all of/ })
    .first()
    .check();
  await look("orders-items");
  await app.show("Service");
  await look("orders-service");
  await app.show("Backtest");
  await look("orders-backtest");
  await app.show("ERP rules");
  await page.getByLabel("System").selectOption("NetSuite");
  await page.getByText("had to be converted").waitFor();
  await look("orders-rules");
  await app.show("Results");
  await page.getByRole("group", { name: "Month by month" }).waitFor();
  await look("months");
  await app.show("What if");
  await app.button("Sales rise by a fifth").click();
  await page.getByRole("group", { name: "The change by supplier" }).waitFor();
  await look("what-if-plan");
  await app.show("Orders");
  await app.show("Suppliers");
  await look("orders-suppliers");
  await page.locator(".suppliers .name").first().click();
  await look("orders-supplier");
  await app.show("Today");
  await app.button("Mark as sent").click();
  await page.locator(".sent .name").click();
  await app.planned();
  await app.button("Receive a part…").click();
  await look("orders-order");
  await app.show("Order book");
  await look("book");
  await app.button("Undo").click();
  await app.show("Today");
  await app.button(/^Update/).click();
  await app.button("Use the sample's next week").click();
  await app.button("All arrived in full").click();
  await look("orders-files");
  await app.button("Update my orders").click();
  await page.getByText("Since last time").click();
  await look("orders-updated");
  await app.button("Undo").click();
  await app.button("Undo").click();
  await app.choose("US distribution");
  await app.show("Network");
  await app.site("Wilkes-Barre").click();
  await app.inspector.getByRole("img", { name: "Stock over time" }).waitFor();
  await look("warehouse");
  await app.button("Schematic").click();
  await look("schematic");
  await page.locator(".menu > button").click();
  await look("menu");
  await page.keyboard.press("Escape");
  await app.showTable("Demand");
  await app.button("Import history").click();
  await look("import-empty");
  await page
    .locator('.import input[type="file"]')
    .setInputFiles({ name: "sales.csv", mimeType: "text/csv", buffer: sales() });
  await app.button("Import").waitFor();
  await look("import");
  await app.drop(".import", "orders.csv", doubtfulSales());
  await page.getByText("The largest outliers").click();
  await look("import-doubts");
  await app.show("Network");
  await app.drop(".strip", "stores.csv", "Store number,Format,City\n101,Large,Des Moines\n102,Small,Omaha\n");
  await app.button("Correct its columns").click();
  await look("site-list");
  await app.button("Undo").click();
  await app.show("Optimize");
  await look("optimize-empty");

  await app.choose("Five sites");
  await app.settled();
  await app.show("Network");
  await app.showTable("Demand");
  await app.cell(0, 0).click();
  await look("demand");
  await app.site("Site 3").click();
  await app.type("Reorder point", "1000");
  await app.showTable("Problems");
  await look("problems");
  await app.type("Reorder point", "-400");
  await app.show("Results");
  await page.getByText("misses the target").first().waitFor();
  await page.getByRole("slider", { name: "Day" }).fill("37");
  await look("results");

  await app.show("Optimize");
  await page.getByText("Locks and limits").click();
  await page.getByText("Advanced").click();
  await app.button("Thorough").click();
  await app.startOptimizing();
  await page.waitForFunction(() => (document.querySelector("progress")?.value ?? 0) > 0.08);
  await look("optimize-running");
  await app
    .button("Stop")
    .click({ timeout: 1000 })
    .catch(() => "A slow look lets the search finish by itself.");
  await app.verdict.waitFor();
  await look("optimize-answer");
  for (const name of ["Export", "Share"]) {
    await app.button(name).click();
    await look(name.toLowerCase());
    await page.keyboard.press("Escape");
  }
  await app.kept();
  await page.locator(".menu > button").click();
  await page.locator(".library").waitFor();
  await look("library");
  await page.keyboard.press("Escape");

  await app.choose("US distribution");
  await app.show("Lab");
  await look("lab-empty");
  await app.button("Sample this network").click();
  await page.getByLabel("Policies to sample").selectOption("500");
  await page.getByLabel("Online rounds").selectOption("3");
  await app.button("Learn and recommend").click();
  await app.verdict.waitFor();
  await look("lab-answer");
  await app.button("Use other trials").click();
  await page.locator('.lab input[type="file"]').setInputFiles("tests/support/trials.xlsx");
  await page.getByText("12 trials").waitFor();
  await look("lab-table");

  await app.button("Compare methods").click();
  await look("series-empty");
  await page.getByLabel("Repeats", { exact: true }).selectOption("5");
  await page.getByLabel("Candidates a run").selectOption("500");
  await page.getByText("Settings to try").click();
  await page.locator(".method", { hasText: "SOMA" }).getByText("SOMA").click();
  await page.getByRole("textbox", { name: "strategy" }).fill("all-to-one, all-to-all");
  await page.keyboard.press("Enter");
  await app.button("Run the comparison").click();
  await app.verdict.waitFor();
  await look("series");

  await app.show("Learn");
  await look("learn");
  await page.getByRole("button", { name: "When to order" }).click();
  await app.button("Check my answer").click();
  await look("lesson");
  await app.button("All lessons").click();
  await page.getByRole("button", { name: "Two bikes assembled" }).click();
  await app.settled();
  await look("factory");
  await app.show("Optimize");
  await app.button("Quick").click();
  await app.optimize();
  await look("factory-answer");
  await app.choose("US distribution");

  await app.button("Trade-off").click();
  await app.button("Quick").click();
  await app.optimize();
  await app.verdict.locator(".compared").waitFor();
  await look("network-curve");
  await app.button("Action plan").click();
  await app.optimize();
  await page.locator(".steps").waitFor();
  await look("plan-with-prices");
  await app.show("What if");
  await app.button("What matters").click();
  await app.answered();
  await look("tornado-with-prices");
  await app.show("Network");
  await page.getByLabel("More tables").selectOption("Deliveries");
  await look("empty-table");
  await app.show("Optimize");
  await app.choose("Building supplies");
  await app.button("Action plan").click();
  await page.getByText("Types of action").click();
  await app.optimize();
  await page.getByText("How actions go together").click();
  await look("plan");
  await app.show("What if");
  await app.answered();
  await look("compare");
  await app.button("Sweep").click();
  await app.answered();
  await look("sweep");
  await app.button("Compare").click();
  await app.button("Disruption").click();
  await look("variant");
  await app.button("Discard").click();
  await app.choose("Two echelons");
  await look("what-if-empty");
  await app.button("Sweep").click();
  await app.button("Second input").click();
  await app.answered();
  await look("heat-map");
  for (const [question, name] of [
    ["What matters", "tornado"],
    ["Stress test", "stress"],
  ]) {
    await app.button(question).click();
    await app.answered();
    await look(name);
  }
  await app.choose("Where to stock");
  await app.button("Warehouses").click();
  await page.locator(".found:not(.stale) .layout .compared").waitFor({ timeout: 120_000 });
  await look("warehouses");
  await app.show("Optimize");
  await app.choose("Demand surge");
  await look("plant");
  await app.optimize();
  await app.button("Apply").click();
  await app.settled();
  await look("plant-curve");

  await app.choose("New network");
  await page.getByRole("combobox", { name: "Add a site by city" }).fill("san");
  await page.getByRole("listbox").waitFor();
  await look("new");
  await app.show("Results");
  await look("results-empty");
}

/** Made-up transactions of three cities over 120 days. */
function sales() {
  const rows = Array.from({ length: 360 }, (_, row) => {
    const date = new Date(Date.UTC(2025, 0, 1 + Math.floor(row / 3))).toISOString().slice(0, 10);
    const units = Math.round(40 + 12 * Math.sin(row * 1.7) + 9 * Math.sin(row * row));
    return `${1000 + row},${date},${["Boston", "Dallas", "Denver"][row % 3]},${units}`;
  });
  return Buffer.from(["Invoice,Date,Store,Quantity", ...rows].join("\n"));
}

function doubtfulSales() {
  const row = (/** @type {number} */ day) => `2025-03-${10 + day},TW-104,${day === 8 ? "809,9708" : "3,36"}`;
  return ["Date,SKU,Qty,Units", ...Array.from({ length: 20 }, (_, day) => row(day))].join("\n");
}
