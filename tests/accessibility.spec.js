import axe from "axe-core";
import { tour } from "../scripts/lib/tour.js";
import { expect, test } from "./support/fixtures.js";

for (const [colorScheme, viewport] of [
  ["light", { width: 1440, height: 900 }],
  ["dark", { width: 1024, height: 768 }],
  ["light", { width: 390, height: 844 }],
]) {
  test.describe(`${colorScheme} at ${viewport.width}`, () => {
    test.use({ colorScheme, viewport });

    test("no view has a serious violation or spills sideways", async ({ app, page }) => {
      test.slow();
      await page.addInitScript(axe.source);
      await tour(app, async (view) => {
        await expect(page.locator(".stale")).toHaveCount(0);
        const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
        const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
        expect
          .soft(
            serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
            view,
          )
          .toEqual([]);
        const spills = (selector) =>
          page
            .locator(selector)
            .evaluateAll((all) =>
              all.filter((one) => one.scrollWidth > one.clientWidth + 1).map((one) => one.className),
            );
        expect.soft(await spills("html, .page, .card, .inspector-body, .top-bar, .strip"), view).toEqual([]);
      });
    });
  });
}
