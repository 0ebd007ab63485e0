import { SLOW, echelon, example, expect, test } from "./support/fixtures.js";

test("pick a point of a network's curve and apply it", async ({ app, page }) => {
  const { front } = echelon(["tradeoff", "-", "--effort", "quick"], example("us-distribution"));
  await app.open();
  await app.show("Optimize");
  await app.button("Trade-off").click();
  await app.button("Quick").click();
  await app.button("Draw the curve").click();
  const slider = page.getByRole("slider", { name: "Point on the curve" });
  await expect(slider).toHaveValue(`${front.findIndex(({ service }) => service.mean >= 0.95)}`);

  const chart = page.getByRole("img", { name: "The trade-off curve" });
  await chart.click({ position: { x: 0.8 * (await chart.boundingBox()).width, y: 100 } });
  const chosen = Number(await slider.inputValue());
  expect(front[chosen].service.mean).toBeGreaterThan(0.96);
  await app.button("Apply").click();
  expect([await app.figure("Total cost"), await app.figure("Orders filled")]).toEqual([
    front[chosen].cost.mean,
    front[chosen].service.mean,
  ]);

  // Another point of the same curve still applies.
  await slider.fill("0");
  await app.button("Apply").click();
  expect(await app.figure("Total cost")).toBe(front[0].cost.mean);
});

test("edit a plant, pick a plan and apply it", SLOW, async ({ app, page }) => {
  await app.open("?example=demand-surge");
  await app.site("M2 ").click();
  await app.type("Name", "Steel");
  await app.type("Supply", "500");
  await app.showTable("Products");
  await expect(app.cell(1, 1)).toHaveText("Steel");
  const scenario = await app.scenario();
  expect(scenario.materials[1]).toEqual({ id: "Steel", supply: 500, flex: 0.1, price: 4 });
  const { front } = echelon(["tradeoff", "-"], scenario);

  await app.optimize();
  await page.getByRole("slider", { name: "Point on the curve" }).fill("3");
  await expect(page.getByRole("group", { name: "Make" }).locator("strong")).toHaveText(
    front[3].plan.products.map(({ make }) => make.toLocaleString("en")),
  );
  await expect(page.getByRole("group", { name: "Buy and use" })).toContainText("binds");
  await app.button("Apply").click();
  expect(await app.figure("Profit")).toBeCloseTo(front[3].profit.mean, 2);
  expect((await app.scenario()).products.map(({ make }) => make)).toEqual(
    front[3].plan.products.map(({ make }) => make),
  );
  await app.show("Results");
  await expect(page.getByRole("img", { name: "Spread of profit" })).toBeVisible();
});

test(
  "a stopped curve keeps its points, and leaves the page ready for another, by the paper's decoder",
  SLOW,
  async ({ app, page }) => {
    await app.open("?example=three-echelon");
    await app.show("Optimize");
    await app.button("Trade-off").click();
    await app.button("Thorough").click();
    await app.button("Draw the curve").click();
    await page.waitForFunction(() => document.querySelector("progress")?.value > 0.25);
    await app.button("Stop").click();
    await expect(page.getByText("Stopped early")).toBeVisible();
    expect(Number(await page.getByRole("slider", { name: "Point on the curve" }).getAttribute("max"))).toBeGreaterThan(
      0,
    );
    await expect(app.verdict).toContainText("targets met");

    await app.choose("Demand surge");
    await app.show("Optimize");
    await app.button("Quick").click();
    await page.getByText("Advanced").click();
    await page.getByRole("combobox", { name: "Replications" }).selectOption("Adaptive");
    await app.optimize();
    const { front } = echelon(
      ["tradeoff", "-", "--effort", "quick", "--allocation", "adaptive"],
      example("demand-surge"),
    );
    await expect(page.getByRole("slider", { name: "Point on the curve" })).toHaveAttribute(
      "max",
      `${front.length - 1}`,
    );
  },
);

test("a new plant says what a deleted material leaves wrong, and undo mends it", async ({ app, page }) => {
  await app.open();
  await app.choose("New plant");
  await app.site("Material 1 ").click();
  await app.button("Delete").click();
  await app.button("1 problem to fix").click();
  await page.getByRole("button", { name: 'There is no material called "Material 1"' }).click();
  await expect(app.inspector.getByRole("combobox", { name: "Material" })).toBeFocused();
  await app.button("Undo").click();
  await app.type("Make", "60");
  // 60 units sell for 10 each, and take 1 of material and 1 of making.
  expect(await app.figure("Profit")).toBe(480);
});
