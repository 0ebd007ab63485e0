import axe from "axe-core";
import { tour } from "../scripts/lib/tour.js";
import { expect, test } from "./support/fixtures.js";

async function seriousViolations(page) {
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  return serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

for (const [colorScheme, viewport] of [
  ["light", { width: 1440, height: 900 }],
  ["dark", { width: 1024, height: 768 }],
  ["light", { width: 390, height: 844 }],
]) {
  test.describe(`${colorScheme} at ${viewport.width}`, () => {
    test.use({ colorScheme, viewport });

    test("figures that are out of date stay readable", async ({ app, page }) => {
      await page.emulateMedia({ reducedMotion: "reduce" });
      await page.addInitScript(axe.source);
      await app.open();
      await app.optimize();
      // The worker hears nothing more, as on a very slow machine.
      await page.evaluate(() => (Worker.prototype.postMessage = () => {}));
      await app.show("Network");
      await app.site("Elko").click();
      await app.type("Reorder point", "900");
      for (const view of ["Network", "Results", "Optimize"]) {
        await app.show(view);
        await expect(page.locator('.strip[data-state="stale"]')).toBeVisible();
        await expect(page.locator(".stale:visible")).toHaveCount(1);
        expect(await seriousViolations(page), view).toEqual([]);
      }
    });

    test("no view has a serious violation or spills sideways", async ({ app, page }) => {
      test.slow();
      await page.addInitScript(axe.source);
      await tour(app, async (view) => {
        expect.soft(await seriousViolations(page), view).toEqual([]);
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
