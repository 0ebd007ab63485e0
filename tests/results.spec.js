import { expect, test } from "./support/fixtures.js";

test("a finding names the cause of a miss and leads to the policy at fault", async ({ app, page }) => {
  await app.open("?example=five-sites");
  await app.site("Site 3").click();
  await app.type("Reorder point", "-400");
  await app.show("Results");
  const finding = page.locator(".findings li", { hasText: "Units filled at Site 5" });
  await expect(finding).toContainText("misses the target of 95%. The cause is its supplier, Site 3");
  await finding.getByRole("button", { name: "Edit its policy" }).click();
  await expect(app.inspector.getByRole("heading", { level: 2 })).toHaveText("Site 3");
});

test.describe("on a dense screen", () => {
  test.use({ deviceScaleFactor: 2 });

  test("every chart is sharp, has a read-out and offers its table", async ({ app, page }) => {
    await app.open("?example=two-echelon");
    await app.show("Results");
    const charts = page.locator(".page .chart");
    await expect(charts).toHaveCount(6);
    for (const chart of await charts.all()) {
      const canvas = chart.locator("canvas");
      await expect.poll(() => canvas.evaluate((canvas) => canvas.width / canvas.clientWidth)).toBe(2);
      await canvas.hover();
      const value = await chart.locator(".read-out dd").last().textContent();
      await chart.getByRole("button", { name: "Show as a table" }).click();
      await expect(chart.getByRole("table")).toContainText(value);
    }
  });
});

test("the slider, the ledger and the map agree on a day", async ({ app, page }) => {
  await app.open();
  await app.show("Results");
  // Wilkes-Barre opens with 1,000, orders at once, and has sent 300 + 348 by the end of day 2.
  await page.getByRole("slider", { name: "Day" }).fill("2");
  await expect(page.locator(".transport")).toContainText("Wilkes-Barre: 352 on hand");
  await expect(page.getByRole("group", { name: "Ledger" }).getByRole("row").nth(3)).toContainText("352");
  await expect(page.locator(".shipments circle")).not.toHaveCount(0);
  await app.button("Play").click();
  await expect
    .poll(async () => Number(await page.getByRole("slider", { name: "Day" }).inputValue()))
    .toBeGreaterThan(3);
  await app.button("Pause").click();
  await expect(app.button("Play")).toBeVisible();
});
