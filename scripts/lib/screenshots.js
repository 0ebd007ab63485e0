import { chromium } from "@playwright/test";
import { App } from "./app.js";
import { launchOptions, serveSite } from "./site.js";
import { tour } from "./tour.js";

const SIZES = [
  [1440, 900],
  [1024, 768],
  [390, 844],
];
const IN_DOCS = [
  "network",
  "warehouses",
  "orders",
  "book",
  "months",
  "warehouse",
  "results",
  "lab-answer",
  "plant-curve",
  "import",
  "compare",
  "plan",
  "series",
  "lesson",
  "factory",
];

const site = await serveSite(process.env.ECHELON_SITE);
const browser = await chromium.launch(launchOptions);
const wanted = process.argv.slice(2);
for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  for (const [width, height] of SIZES) {
    if (wanted.length > 0 && !wanted.includes(`${width}-${colorScheme}`)) continue;
    const page = await browser.newPage({ colorScheme, viewport: { width, height } });
    page.setDefaultTimeout(300_000);
    const app = new App(page, site.url);
    const isForDocs = colorScheme === "light" && width === 1440;
    await tour(app, async (view) => {
      await page.mouse.move(0, 0);
      await page.locator(".page").evaluateAll((pages) => pages.forEach((page) => page.scrollTo(0, 0)));
      await page.waitForTimeout(200);
      if (isForDocs && IN_DOCS.includes(view))
        await page.screenshot({ path: `docs/images/${view}.png`, style: ".notice { display: none }" });
      // A view that scrolls inside the window is shown whole.
      const hidden = await page
        .locator(".page")
        .evaluateAll((pages) => Math.max(0, ...pages.map((page) => page.scrollHeight - page.clientHeight)));
      await page.setViewportSize({ width, height: height + hidden });
      await page.screenshot({ path: `target/screenshots/${view}-${width}-${colorScheme}.png`, fullPage: true });
      await page.setViewportSize({ width, height });
    });
    if (isForDocs) {
      await app.open("?example=two-echelon");
      await app.optimize();
      await page.screenshot({ path: "docs/images/recommendation.png" });
    }
    await page.close();
  }
}
await browser.close();
site.close();
