import { SLOW, echelon, expect, test } from "./support/fixtures.js";

const row = (page, name) => page.getByRole("group", { name: "Side by side" }).getByRole("row", { name });

test("a disruption is compared with the base, and leaves the base as it was", async ({ app, page }) => {
  await app.open();
  const base = await app.scenario();
  await app.show("What if");
  await app.button("What if a supplier is down?").click();
  await app.type("First day", "100");
  await expect(app.inspector.getByRole("heading", { level: 2 })).toHaveText("Supplier is down on days 100 to 113");
  await app.button("Done: compare it").click();
  await app.answered();

  const { variants, ...rest } = await app.scenario();
  expect([rest, variants.length]).toEqual([base, 1]);
  const [native] = echelon(["compare", "-"], { ...base, variants }).variants;
  expect(native.difference.units_lost.mean).toBeGreaterThan(5000);
  await expect(page.locator(".findings")).toContainText(native.verdict);
  await expect(row(page, "Lost sales")).toContainText(`+${native.difference.units_lost.mean.toLocaleString("en")}`);
  await expect(row(page, "Recovers")).toContainText(`${native.recovery.days} days`);
  await expect(page.getByRole("img", { name: "Service through time" })).toBeVisible();

  await app.show("Network");
  await app.site("Supplier").press("Enter");
  await app.type("Name", "Port");
  await app.show("What if");
  await app.answered();
  await expect(page.locator(".variant")).toContainText("Port is down on days 100 to 113");
});

test("a variant that is applied to the scenario leaves the list", async ({ app, page }) => {
  await app.open("?example=serial");
  const [before] = (await app.scenario()).stock;
  await app.show("What if");
  await app.button("Change an input").click();
  await page.getByLabel("Input").selectOption("Holding cost");
  await page.getByRole("textbox", { name: "Value" }).fill("2");
  await app.button("Add the variant").click();
  await app.button("Apply to the scenario").click();
  const { stock, variants } = await app.scenario();
  expect([stock[0].holding_cost, variants]).toEqual([2 * before.holding_cost, undefined]);
});

test("an input is changed, swept and ranked", SLOW, async ({ app, page }) => {
  await app.open("?example=serial");
  await app.show("What if");
  await app.button("Change an input").click();
  await page.getByLabel("Input").selectOption("Holding cost");
  await page.getByRole("textbox", { name: "Value" }).fill("1");
  await app.button("Add the variant").click();
  await expect(page.locator(".findings")).toContainText("Holding cost × 1No different from the base.");
  await app.button("Sweep").click();
  await app.button("Second input").click();
  await app.answered();
  expect((await app.download("Sweep: CSV")).trim().split("\n")).toHaveLength(1 + 81);
  await app.button("Stress test").click();
  await app.answered();
  await expect(page.getByRole("heading", { name: /hurts most/ })).toBeVisible();
});

test("a plan is applied step by step, kept as a variant, and matches the command line", SLOW, async ({ app, page }) => {
  await app.open("?example=building-supplies");
  await app.show("Optimize");
  await app.button("Action plan").click();
  await app.button("Quick").click();
  await page.getByLabel("At most").selectOption("3 steps");
  await page.getByText("Types of action").click();
  await page.getByRole("checkbox", { name: "Lower a stock level" }).uncheck();
  await app.optimize();
  const native = echelon(["plan", "-", "--steps", "3", "--effort", "quick"], await app.scenario());
  await expect(page.locator(".steps li p:first-child")).toHaveText(native.steps.map(({ sentence }) => sentence));
  expect(native.steps.map(({ action }) => action)).toEqual(["centralize", "centralize", "centralize"]);

  await app.button("Keep as a variant").click();
  expect((await app.scenario()).variants.filter(({ name }) => name === "Action plan")).toHaveLength(3);
  await app.button("Apply step 1").click();
  const { stock, variants } = await app.scenario();
  expect(variants.filter(({ name }) => name === "Action plan").map(({ product }) => product)).toEqual(
    native.steps.slice(1).map(({ edits: [edit] }) => edit.product),
  );
  const places = ({ edits: [edit] }) => stock.filter(({ product }) => product === edit.product).length;
  expect(native.steps.map((step) => places(step) < 4)).toEqual([true, false, false]);
  await app.button("Apply the rest").click();
  await expect(app.verdict).toContainText("Applied");
  await expect
    .poll(async () => Math.abs((await app.figure("Total cost")) / native.steps[2].after.cost.total.mean - 1))
    .toBeLessThan(0.002);
  expect((await app.scenario()).variants.map(({ name }) => name)).not.toContain("Action plan");
});

test("the correlations can be measured and changed", async ({ app, page }) => {
  await app.open("?example=two-echelon");
  await app.show("Optimize");
  await app.button("Action plan").click();
  await page.getByText("How actions go together").click();
  await app.button("Measure by simulation").click();
  await expect(page.getByRole("button", { name: /^Raise a stock level, then raise.*Pairs measured/ })).toBeVisible();
  await app.button("Back to the usual").click();
  await page.getByRole("button", { name: /^Raise a stock level, then raise/ }).click();
  expect((await app.scenario()).correlations).toEqual([{ first: "raise", then: "raise", relation: "positive" }]);
});
