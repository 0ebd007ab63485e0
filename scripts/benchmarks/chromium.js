// The browser that the benchmarks share, and ways to take times inside its pages.
import { chromium } from "@playwright/test";
import { execFileSync } from "node:child_process";
import { App } from "../lib/app.js";
import { launchOptions, serveSite } from "../lib/site.js";

export const EXAMPLES = ["us-distribution", "five-sites", "two-echelon", "three-echelon", "serial", "single-site"];

export const site = await serveSite();
export const browser = await chromium.launch(launchOptions);

/** @template T @param {string} query @param {(app: App) => Promise<T>} measure */
export async function inFreshPage(query, measure, url = site.url) {
  const page = await browser.newPage({ serviceWorkers: "block", viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(300_000);
  const app = await new App(page, url).open(query);
  // As long as it takes a person to find the button, which lets the workers start.
  await page.waitForTimeout(1000);
  return measure(app).finally(() => page.close());
}

/** @param {number[]} values */
export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/**
 * Milliseconds from the next event of a kind until the page changes so that each selector matches, in turn.
 * @param {App} app @param {string} kind @param {string[]} selectors @param {() => Promise<unknown>} act
 */
export async function latencies(app, kind, selectors, act) {
  const watcher = await app.page.evaluateHandle(
    ({ kind, selectors }) => {
      /** @type {Promise<number[]>} */
      const times = new Promise((resolve) => {
        /** @type {number[]} */
        const seen = [];
        /** @param {Event} event */
        const watch = (event) => {
          const observer = new MutationObserver(() => {
            while (seen.length < selectors.length && document.querySelector(selectors[seen.length]))
              seen.push(performance.now() - event.timeStamp);
            if (seen.length === selectors.length) resolve((observer.disconnect(), seen));
          });
          observer.observe(document.body, { subtree: true, childList: true, attributes: true });
        };
        addEventListener(kind, watch, { once: true, capture: true });
      });
      return { times };
    },
    { kind, selectors },
  );
  await act();
  return watcher.evaluate(({ times }) => times);
}

/** The resident memory of the page's process and its workers, in MB. */
export async function pageMemory() {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const ids = processInfo.filter(({ type }) => type === "renderer").map(({ id }) => id);
  const sizes = execFileSync("ps", ["-o", "rss=", "-p", ids.join(",")], { encoding: "utf8" })
    .trim()
    .split(/\s+/);
  await session.detach();
  return Math.max(...sizes.map(Number)) / 1000;
}
