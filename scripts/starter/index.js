// Shrinks the first download: runs the first view in Chromium to see which functions it needs, and leaves the
// others to be loaded after it.
import { chromium } from "@playwright/test";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { seal } from "../lib/seal.js";
import { launchOptions, serveSite } from "../lib/site.js";
import { withReachedConstants } from "./constants.js";
import { FIRST_MARK, marking, split } from "./modules.js";

const [DESK, PHONE] = [
  { viewport: { width: 1440, height: 900 } },
  { viewport: { width: 390, height: 844 }, deviceScaleFactor: 3, hasTouch: true },
];
/**
 * What runs depends on what comes first, so some visits have a slow page, and some have files that come late.
 * @type {(import("@playwright/test").BrowserContextOptions & {slowness?: number, late?: RegExp, isBrief?: boolean})[]}
 */
const VISITS = [
  DESK,
  { ...PHONE, colorScheme: "dark" },
  { ...PHONE, slowness: 4 },
  { ...DESK, serviceWorkers: "block", slowness: 6 },
  { ...DESK, serviceWorkers: "block", late: /worker_bg\.wasm$/ },
  { viewport: { width: 1280, height: 720 }, serviceWorkers: "block", late: /\.(?!wasm$|js$|css$)\w+$/ },
  // Some paths are taken by chance, on about one visit in fifteen.
  ...Array(50).fill({ ...DESK, serviceWorkers: "block", isBrief: true }),
];

const FEATURES = ["bulk-memory", "multivalue", "nontrapping-float-to-int", "reference-types", "simd"];

/**
 * What a visitor does without meaning to use the page. While it is being left, it could not load the rest at all.
 * @param {import("@playwright/test").Page} page
 */
async function passBy(page) {
  const { width, height } = page.viewportSize() ?? { width: 0, height: 0 };
  for (const share of [0.3, 0.5, 0.8]) {
    await page.mouse.move(0, share * height);
    await page.mouse.move(width - 1, share * height, { steps: 20 });
  }
  await page.evaluate(() => {
    for (const kind of ["focus", "blur", "beforeunload", "pagehide"]) dispatchEvent(new Event(kind));
    document.dispatchEvent(new Event("visibilitychange"));
  });
  await page.waitForTimeout(200);
}

/** For the page and for its workers, whether each function ran. @param {string} folder @param {number[]} counts */
async function observe(folder, counts) {
  const [site, browser] = [await serveSite(folder), await chromium.launch(launchOptions)];
  const ran = counts.map((count) => Array(count).fill(false));
  try {
    for (const { slowness = 1, late, isBrief, ...options } of VISITS) {
      const page = await browser.newPage(options);
      const session = await page.context().newCDPSession(page);
      await session.send("Emulation.setCPUThrottlingRate", { rate: slowness });
      if (late) await page.context().route(late, (route) => setTimeout(() => route.continue().catch(() => {}), 800));
      await page.goto(site.url);
      await page.locator('.strip[data-state="final"]').waitFor();
      await session.send("Emulation.setCPUThrottlingRate", { rate: 1 });
      // What follows the figures by itself must not have to wait for the rest either.
      await page.waitForTimeout(isBrief ? 50 : 1500);
      if (!isBrief) await passBy(page);
      /** @type {{evaluate: (expression: string) => Promise<unknown>}[]} */
      const scopes = isBrief ? [page] : [page, ...page.workers()];
      for (const [program, scope] of scopes.entries()) {
        const [index, glue] = program === 0 ? [0, "wasmBindings"] : [1, "wasm_bindgen"];
        const marks = await scope
          .evaluate(`[...new Uint8Array(${glue}.initSync().memory.buffer, ${FIRST_MARK}, ${counts[index]})]`)
          .catch(() => []);
        /** @type {number[]} */ (marks).forEach((mark, at) => (ran[index][at] ||= mark === 1));
      }
      await page.close();
    }
  } finally {
    await browser.close();
    site.close();
  }
  if (ran.some((marks) => !marks.includes(true))) throw new Error("The first view could not be observed.");
  return ran;
}

/** @param {string} folder Trunk's output, before it is sealed. */
export async function makeStarters(folder) {
  const names = [
    readdirSync(folder)
      .find((name) => /^app-.*\.js$/.test(name))
      ?.slice(0, -3),
    "worker",
  ];
  const modules = names.map((name) => readFileSync(join(folder, `${name}_bg.wasm`)));
  const marked = modules.map(marking);
  // Only a sealed site registers its service worker, which is part of the first view.
  const trial = mkdtempSync(join(tmpdir(), "echelon-"));
  cpSync(folder, trial, { recursive: true });
  names.forEach((name, index) => writeFileSync(join(trial, `${name}_bg.wasm`), marked[index].module));
  seal(trial);
  const ran = await observe(
    trial,
    marked.map(({ functions }) => functions),
  ).finally(() => rmSync(trial, { recursive: true }));

  const metadata = execFileSync("cargo", ["metadata", "--no-deps", "--format-version=1"], { encoding: "utf8" });
  const target = JSON.parse(metadata).target_directory;
  const helper = readFileSync(new URL("complete.js", import.meta.url), "utf8").replace("export ", "");
  names.forEach((name, index) => {
    const { starter, rest } = split(modules[index], (at) => ran[index][at]);
    const file = join(folder, `${name}_bg.wasm`);
    writeFileSync(file, starter);
    const features = FEATURES.map((feature) => `--enable-${feature}`);
    execFileSync("wasm-opt", [...features, "--remove-unused-module-elements", file, "-o", file]);
    const linked = join(target, "wasm32-unknown-unknown/web", index === 0 ? "app.wasm" : "worker.wasm");
    writeFileSync(file, withReachedConstants(readFileSync(file), readFileSync(linked)));
    writeFileSync(join(folder, `${name}_rest.wasm`), rest);
    const glue = readFileSync(join(folder, `${name}.js`), "utf8");
    const at = glue.lastIndexOf("return __wbg_finalize_init(instance, module);");
    if (at < 0) throw new Error("wasm-bindgen's glue has changed its form.");
    const call = `await complete(instance, imports, new URL("${name}_rest.wasm", ${index === 0 ? "import.meta.url" : "location.href"}).href);\n`;
    writeFileSync(join(folder, `${name}.js`), glue.slice(0, at) + call + glue.slice(at) + helper);
  });
}
