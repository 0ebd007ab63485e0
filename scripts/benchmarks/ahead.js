// The months ahead and some what-ifs, for a plan of 5,000 items with two workers.
import { madeUpFiles } from "../lib/sales.js";
import { inFreshPage } from "./chromium.js";

const ITEMS = 5000;
const CHANGES = ["A supplier is later", "Sales rise by a fifth", "We order monthly"];

export function ahead() {
  const { sales, items } = madeUpFiles({ items: ITEMS, periods: 104, periodDays: 7 });
  return inFreshPage("?workers=2", async (app) => {
    const { page } = app;
    page.setDefaultTimeout(120_000);
    /** @param {string} label @param {() => Promise<unknown>} act @param {string} done */
    const time = async (label, act, done) => {
      const start = performance.now();
      await act();
      await page.locator(done).waitFor();
      console.log(`${label}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
    };
    await app.show("Orders");
    await app.dropAll(".start", { "sales.csv": sales, "stock.csv": items });
    await time(
      `Orders for ${ITEMS} items`,
      () => app.button("Show my orders").click(),
      '.orders > [aria-busy="false"]',
    );
    await time("The months ahead", () => app.show("Results"), ".month-table");
    await time(
      "With a monthly limit",
      () => app.type("Most to order in a month", "100000", page.locator(".months")),
      '.months > [aria-busy="false"] .callout',
    );
    await app.show("What if");
    for (const change of CHANGES) {
      await time(`What if: ${change}`, () => app.button(change).click(), ".what-if .found");
      await page.getByRole("button", { name: /^Remove:/ }).click();
    }
  });
}
