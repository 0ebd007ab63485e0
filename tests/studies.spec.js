// Every study goes through one life cycle. What is on screen, in the file, in the link and after Apply must agree.
import { App } from "../scripts/lib/app.js";
import { SLOW, example, expect, test } from "./support/fixtures.js";

const scenario = { ...example("two-echelon"), name: "Ours", days: 120 };
const search = (goal, start) => async (app) => {
  await app.show("Optimize");
  if (goal) await app.button(goal).click();
  await app.button("Quick").click();
  await app.button(start).click();
};
const whatIf = (question) => async (app) => {
  await app.show("What if");
  await app.button(question).click();
};
const verdict = ".verdict:visible h2";

/** `shown` finds its answer in the page. What if follows the scenario by itself, and so is never out of date. */
const STUDIES = {
  Recommendation: { view: "Optimize", ask: search("", "Start the search"), shown: verdict, apply: "Apply" },
  "Trade-off curve": {
    view: "Optimize",
    async ask(app) {
      await search("Trade-off", "Draw the curve")(app);
      await app.page.getByRole("slider", { name: "Point on the curve" }).fill("1");
    },
    shown: verdict,
    apply: "Apply",
  },
  "Action plan": { view: "Optimize", ask: search("Action plan", "Find a plan"), shown: verdict, apply: "Apply all" },
  Sweep: { view: "What if", ask: whatIf("Sweep"), shown: ".found:not(.stale) .card" },
  "What matters": { view: "What if", ask: whatIf("What matters"), shown: ".found:not(.stale) .card" },
  "Stress test": { view: "What if", ask: whatIf("Stress test"), shown: ".found:not(.stale) .card" },
};

/** In a tab of its own, which has nothing of the first one's history. */
async function inNewTab({ page, url }, address, view) {
  const other = new App(await page.context().newPage(), url);
  await other.page.goto(address);
  if (view) await other.show(view);
  return other;
}

for (const [name, { view, ask, shown, apply }] of Object.entries(STUDIES)) {
  test(
    `${name}: asked, reopened, shared, exported, edited and applied`,
    name === "Trade-off curve" ? {} : SLOW,
    async ({ app, page }) => {
      const answer = (app) => app.page.locator(shown).first();
      const exported = () =>
        apply
          ? app.export(`${name}: Report`)
          : app.downloadFrom(page.locator(".found").getByRole("button", { name: /: Report$/ }));
      await app.open();
      await app.load(scenario);
      await ask(app);
      const text = await answer(app).textContent();
      await app.kept();
      for (const [address, tab] of [[app.url, view], [await app.link()]]) {
        const other = await inNewTab(app, address, tab);
        await expect(answer(other)).toHaveText(text);
        await other.page.close();
      }
      const current = await exported();
      expect(current.name + current.buffer).not.toMatch(/out.of.date/i);

      await app.show("Network");
      await app.type("Days", "121");
      await app.show(view);
      if (!apply) {
        await app.answered();
        return expect((await exported()).buffer.toString()).toMatch(/Days<\/dt><dd>121/);
      }
      await expect(app.verdict).toContainText("Out of date");
      const stale = await exported();
      expect([stale.name, stale.buffer.toString()]).toEqual([
        expect.stringContaining("out-of-date"),
        expect.stringContaining("Out of date"),
      ]);

      await app.button("Undo").click();
      await app.button(apply).click();
      await expect(app.verdict).toContainText("Applied");
      expect((await exported()).name).toBe(current.name);
      const recipient = await inNewTab(app, await app.link());
      await expect(answer(recipient)).toHaveText(text);
      await expect(recipient.verdict).toContainText("Applied");
      expect(await recipient.figure("Total cost")).toBe(await app.figure("Total cost"));
    },
  );
}

test(
  "after Apply, a dearer point of the curve is compared with the scenario as it now is",
  SLOW,
  async ({ app, page }) => {
    await app.open("?example=two-echelon");
    await search("Trade-off", "Draw the curve")(app);
    await app.button("Apply").click();
    const slider = page.getByRole("slider", { name: "Point on the curve" });
    await slider.fill(await slider.getAttribute("max"));
    await expect(app.verdict).toContainText("more than now");
    await expect(app.verdict.locator(".verdict-icon")).toHaveClass(/caution/);
  },
);

test("a stopped plan says so, and a search ends when another scenario is opened", SLOW, async ({ app, page }) => {
  await app.open("?example=three-echelon");
  await app.show("Optimize");
  await app.button("Action plan").click();
  await app.button("Thorough").click();
  await app.button("Find a plan").click();
  await app.button("Stop").click();
  await expect(page.getByRole("heading", { name: "Stopped" })).toBeVisible();
  await app.button("Find a plan").click();
  await app.choose("Five sites");
  await expect(page.getByRole("heading", { name: "Find the best moves" })).toBeVisible();
  await expect(app.button("Stop")).toHaveCount(0);
});

test(
  "the Lab's table and answer outlast the tab, and the recommendation can be exported",
  SLOW,
  async ({ app, page }) => {
    const rows = Array.from(
      { length: 40 },
      (_, level) => `${level},${100 + 3 * level},${Math.min(1, 0.7 + level / 100)}`,
    );
    await app.open();
    await app.show("Lab");
    await app.drop(".lab", "trials.csv", ["Level,Cost,Fill rate", ...rows].join("\n"));
    await app.button("Learn and recommend").click();
    const text = await page.locator(verdict).textContent();
    const level = await page.getByRole("group", { name: "Recommendation" }).locator("strong").textContent();
    expect(await app.download("Recommendation: CSV")).toMatch(new RegExp(`Level,Cost,Fill rate,Results\\s+${level},`));
    await app.kept();
    const other = await inNewTab(app, app.url, "Lab");
    await expect(other.page.locator(verdict)).toHaveText(text);
    await expect(other.page.getByRole("heading", { name: "trials.csv" })).toBeVisible();
  },
);

test("Save keeps the seed, and a lesson opens whatever the order of its keys", SLOW, async ({ app, page }) => {
  await app.open("?example=five-sites&seed=7");
  const [cost, saved] = [await app.figure("Total cost"), await app.scenario()];
  await app.open("?example=serial&seed=1");
  await app.load(saved);
  await expect.poll(() => app.figure("Total cost")).toBe(cost);
  await app.load({ controls: [], title: "库存".repeat(40), lesson: 1 });
  await expect(page.locator(".notice")).not.toContainText("format: 1");
});

test("a warehouse with one product gets delivery terms and an express lane from its panel", async ({ app }) => {
  await app.open("?example=single-site");
  await app.site("Store").click();
  for (const name of ["Delivery terms", "Express lane"])
    await app.inspector.getByRole("button", { name, exact: true }).click();
  const { lanes, deliveries, stock } = await app.scenario();
  expect([lanes.map((lane) => Boolean(lane.express)), deliveries.length, stock[0].express_level]).toEqual([
    [false, true],
    1,
    0,
  ]);
});
