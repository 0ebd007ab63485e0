import { SLOW, echelon, example, expect, test } from "./support/fixtures.js";

test("drag a warehouse, see the cost change, optimize and apply", async ({ app, page }) => {
  await app.open();
  const original = await app.figure("Total cost");
  expect(original).toBe(echelon(["simulate", "-"], example("us-distribution")).cost.total.mean);

  const start = await app.middleOf(app.site("Elko"));
  await app.drag(start, { x: start.x + 60, y: start.y - 50 });
  const moved = await app.figure("Total cost");
  expect(moved).not.toBe(original);
  await expect(app.inspector.getByRole("heading", { level: 2 })).toHaveText("Elko");

  await app.optimize();
  await expect(app.verdict).toContainText("meet every target");
  const { before, after } = JSON.parse(await app.download("Download as JSON"));
  expect(before.cost.total.mean).toBe(moved);
  expect(await app.figure("Total cost")).toBe(moved);

  await app.button("Apply").click();
  await expect(app.verdict).toContainText("Applied");
  expect(await app.figure("Total cost")).toBe(after.cost.total.mean);
  expect(after.cost.total.mean).toBeLessThan(moved);
  expect(await app.figure("Orders filled")).toBeGreaterThanOrEqual(0.95);

  // One undo for Apply and one for the whole drag. The answer then no longer fits the scenario.
  await page.keyboard.press("Control+z");
  await page.keyboard.press("Control+z");
  expect(await app.figure("Total cost")).toBe(original);
  await expect(app.button("Undo")).toBeDisabled();
  await expect(app.verdict).toContainText("Out of date");
  await expect(app.button("Apply")).toHaveCount(0);
});

for (const [id, method, label] of [
  ["five-sites", "auto", "Automatic"],
  ["us-distribution", "ede", "Ensemble differential evolution"],
  ["two-echelon", "cutting-plane", "Cutting planes"],
]) {
  test(`wasm equals native on ${id} by ${method}, with one worker and with two`, SLOW, async ({ app, page }) => {
    const native = echelon(["optimize", "-", "--seed", "7", "--effort", "quick", "--method", method], example(id));
    for (const workers of [1, 2]) {
      await app.open(`?example=${id}&seed=7&workers=${workers}`);
      await page.locator(".strip .best").waitFor();
      await app.show("Optimize");
      await app.button("Quick").click();
      await page.getByText("Advanced").click();
      await page.getByLabel("Method").selectOption(label);
      await app.optimize();
      // One more computes the key figures, and one the best cost.
      expect(page.workers()).toHaveLength(2 + workers);
      expect(JSON.parse(await app.download("Download as JSON"))).toEqual(native);
    }
    await expect(page.getByText("KKT test")).toHaveCount(method === "cutting-plane" ? 1 : 0);
  });
}

test("Stop ends the workers and keeps the best so far", async ({ app, page }) => {
  await app.open("?example=three-echelon&workers=2");
  await app.show("Optimize");
  await app.button("Thorough").click();
  await app.startOptimizing();
  await expect.poll(() => page.getByRole("progressbar").evaluate((bar) => bar.value)).toBeGreaterThan(0.05);
  await expect(page.getByRole("img", { name: /as the search goes on/ })).toBeVisible();
  const searching = page.workers();
  await app.button("Stop").click();
  await expect(app.verdict).toContainText("Stopped early");
  expect(searching.filter((worker) => !page.workers().includes(worker))).toHaveLength(2);
  const { before, after, verdict } = JSON.parse(await app.download("Download as JSON"));
  expect(verdict).toBe("confirmed");
  expect(after.cost.total.mean).toBeLessThan(0.8 * before.cost.total.mean);
});

test("a lock is kept, and a target out of reach says what limits it", async ({ app, page }) => {
  await app.open();
  await app.show("Optimize");
  await page.getByText("Locks and limits").click();
  await page.getByRole("combobox", { name: "Reorder point" }).selectOption("Locked");
  await app.optimize();
  await expect(page.getByRole("row", { name: "Wilkes-Barre Reorder point" })).toContainText("1,4431,443locked");

  await page.getByRole("combobox", { name: "Reorder point" }).selectOption("Free");
  await page.getByRole("textbox", { name: "Highest" }).last().fill("40");
  await app.button("Optimize again").click();
  await expect(app.verdict).toContainText("limited by the limits on the policy at Wilkes-Barre");
});

test("a simulator that cannot load is reported, and the next edit tries again", async ({ app, page, context }) => {
  await context.route("**/figures_loader.js", (route) => route.abort());
  await page.goto(app.url);
  await expect(page.getByRole("alert")).toContainText("The simulation failed");
  await context.unroute("**/figures_loader.js");
  await app.type("Days", "100");
  expect(await app.figure("Total cost")).toBeGreaterThan(0);
});

test("the best cost follows each edit of a small network, and is what Optimize then finds", async ({ app, page }) => {
  await app.visit();
  const best = () => page.locator('.strip .best[aria-busy="false"] data').getAttribute("value").then(Number);
  const first = await best();
  expect(first).toBeLessThan(0.75 * (await app.figure("Total cost")));
  await expect(page.locator(".labels")).toContainText(/Frankfurt [\d,]+ → \d+/);
  const start = await app.middleOf(app.site("Frankfurt"));
  await app.drag(start, { x: start.x + 60, y: start.y - 50 });
  await expect.poll(best, { timeout: 20_000 }).not.toBe(first);
  await app.settled();
  const moved = await best();
  await app.optimize();
  expect(JSON.parse(await app.download("Download as JSON")).after.cost.total.mean).toBe(moved);
});
