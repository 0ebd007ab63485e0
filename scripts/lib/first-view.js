// What a first visit downloads before its figures show.
import { readFileSync } from "node:fs";

/** Those files of `dist`, and the milliseconds it took. @param {import("@playwright/test").Page} page @param {string} url */
export async function firstView(page, url) {
  /** @type {import("@playwright/test").Request[]} */
  const requests = [];
  page.context().on("requestfinished", (request) => requests.push(request));
  // Held back, so that the figures are shown not to need it, however quickly it would come.
  await page.context().route("**/figures_*", () => {});
  await page.addInitScript(() => {
    const note = () => document.querySelector(".strip data") && performance.mark("figures");
    new MutationObserver(note).observe(document, { subtree: true, childList: true, attributes: true });
  });
  await page.goto(url);
  await page.locator(".strip data").first().waitFor();
  const [origin, shown] = await page.evaluate(() => [
    performance.timeOrigin,
    performance.getEntriesByName("figures")[0].startTime,
  ]);
  const before = requests.filter((request) => request.timing().startTime < origin + shown);
  const files = [
    ...new Set(before.map((request) => request.url().replace(url, "dist/").replace(/\/$/, "/index.html"))),
  ];
  return { files, shown };
}

/** @param {string[]} files @param {(bytes: Buffer) => Buffer} compress */
export const kilobytes = (files, compress) =>
  files.reduce((sum, file) => sum + compress(readFileSync(file)).length, 0) / 1000;
