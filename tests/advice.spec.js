import { manyProducts } from "../scripts/lib/scenarios.js";
import { echelon, expect, test } from "./support/fixtures.js";

const tone = (app) => app.verdict.locator(".verdict-icon");

test("the Lab beats the current policies, and says what its saving does to sales", async ({ app }) => {
  await app.open();
  const before = await app.figure("Total cost");
  await app.show("Lab");
  await app.button("Sample this network").click();
  await app.button("Learn and recommend").click();
  await expect(tone(app)).toHaveClass(/good/);
  await expect(app.verdict).toContainText(/less than now.*fewer units.*Profit rises/);
  await app.button("Apply").click();
  await expect(app.verdict).toContainText("Applied");
  expect(await app.figure("Total cost")).toBeLessThan(0.99 * before);
  expect(await app.figure("Orders filled")).toBeGreaterThanOrEqual(0.95);
});

test("a plan's steps are ticked by the measure of the target", async ({ app, page }) => {
  await app.open();
  await app.show("Optimize");
  await app.button("Action plan").click();
  await app.button("Quick").click();
  await app.optimize();
  await expect(page.locator(".steps .badge").last()).toHaveText(/^Orders filled: 95\.\d%, target 95%$/);
  await expect(page.locator(".steps")).not.toContainText("order size");
});

test("only a point of the curve that is better gets the tick, and a straight curve no knee", async ({ app, page }) => {
  await app.open();
  await app.show("Optimize");
  await app.button("Trade-off").click();
  await app.button("Quick").click();
  await app.optimize();
  await expect(tone(app)).toHaveClass(/good/);
  await expect(page.getByText("The curve has no knee")).toBeVisible();
  const slider = page.getByRole("slider", { name: "Point on the curve" });
  await slider.fill("0");
  await expect(app.verdict).toContainText("Under target: Orders filled");
  await expect(tone(app)).toHaveClass(/bad/);
  await slider.fill(await slider.getAttribute("max"));
  await expect(app.verdict).toContainText("more than now");
  await expect(tone(app)).toHaveClass(/caution/);
});

test("what matters says where cost falls with the sales, and shows profit", async ({ app, page }) => {
  await app.open();
  await app.show("What if");
  await app.button("What matters").click();
  await expect(page.locator(".found .callout")).toContainText(/lead time of lanes 20% higher.*profit falls 2.727M/);
  await expect(page.getByRole("img", { name: "The same in profit" })).toBeVisible();
});

test("after Apply the key figures count the targets that were confirmed", async ({ app, page }) => {
  const scenario = manyProducts(60, 10, 365);
  await app.open();
  await app.load(scenario);
  await app.show("Optimize");
  await app.optimize();
  await expect(app.verdict).toContainText("meet every target");
  await app.button("Apply").click();
  const { targets } = echelon(["simulate", "-"], await app.scenario());
  expect(targets.filter(({ standing }) => standing !== "met").length).toBeGreaterThan(0);
  await expect.poll(() => app.figure("Targets met")).toBe(targets.length);
  await expect(page.locator(".strip .badge").last()).toHaveText("all");
});
