// Optimize and the orders beside an earlier release, whose built checkout is the argument: time, and the cost of each answer on the
// same new runs. With WILLEMS set to the workbook, two of its chains are tried too.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { madeUpFiles } from "../lib/sales.js";
import { manyProducts } from "../lib/scenarios.js";
import { serveSite } from "../lib/site.js";
import { browser, inFreshPage, median, site } from "./chromium.js";
import { newTarget, toOrders } from "./orders.js";

/** @typedef {{stock: {policy: object}[]}} Scenario */
/** @typedef {{command: string, url: string}} Release */
/** @typedef {{seconds: number, changes: {policy: object}[]}} Answer */

const [checkout, ...only] = process.argv.slice(2);
const earlierSite = await serveSite(join(checkout, "dist"));
const command = "target/release/echelon";
/** @type {Release[]} */
const releases = [
  { command: join(checkout, command), url: earlierSite.url },
  { command, url: site.url },
];

/** @param {string} program @param {string[]} args @param {object} scenario */
function json(program, [name, ...args], scenario) {
  const options = { input: JSON.stringify(scenario), maxBuffer: 2 ** 30 };
  return JSON.parse(spawnSync(program, [name, "-", "--json", ...args], options).stdout.toString());
}

/** @param {Release} release @param {Scenario} scenario @param {number} seed @returns {Promise<Answer>} */
function inChromium(release, scenario, seed) {
  /** @param {import("../lib/app.js").App} app */
  const measure = async (app) => {
    await app.load({ ...scenario, name: "Benchmark" });
    await app.settled();
    // As long as it takes a person to read the figures.
    await app.page.waitForTimeout(1500);
    await app.optimize();
    const seconds = Number(await app.verdict.getAttribute("data-seconds"));
    return { seconds, changes: JSON.parse(await app.download("Download as JSON")).changes };
  };
  return inFreshPage(`?workers=2&seed=${seed}`, measure, release.url);
}

/** @param {Scenario} scenario @param {Answer} answer @param {number} runs */
function cost(scenario, { changes }, runs) {
  const stock = scenario.stock.map((row, index) => ({ ...row, policy: changes[index].policy }));
  const report = json(command, ["simulate", "--seed", "90210", "--replications", `${runs}`], { ...scenario, stock });
  return report.cost.total.mean;
}

/** The releases take turns. @param {string} name @param {Scenario} scenario  */
async function compare(name, scenario, seeds = 1, runs = 40) {
  /** @type {Answer[][]} */
  const answers = [[], []];
  for (let seed = 1; seed <= seeds; seed++)
    for (const [index, release] of releases.entries()) answers[index].push(await inChromium(release, scenario, seed));
  const [then, now] = answers.map((own) => median(own.map(({ seconds }) => seconds)));
  const [old, own] = answers.map((own) => own.reduce((sum, answer) => sum + cost(scenario, answer, runs), 0));
  console.log(
    `| ${name} | ${then.toFixed(2)} | ${now.toFixed(2)} | ${(then / now).toFixed(1)} | ${(100 * (own / old - 1)).toFixed(2)}% |`,
  );
}

async function examples() {
  for (const id of ["five-sites", "two-echelon", "three-echelon", "fresh-food"])
    await compare(id, JSON.parse(readFileSync(`crates/model/scenarios/${id}.json`, "utf8")), 5, 4000);
}

const products = () => compare("1,000 products at 10 sites", manyProducts(1000));

/** @param {string} name @param {number} runs */
async function chain(name, runs) {
  if (!process.env.WILLEMS) return;
  execFileSync(command, ["convert", process.env.WILLEMS, "target/chain.json", "--chain", name], { stdio: "ignore" });
  await compare(`Chain ${name}`, JSON.parse(readFileSync("target/chain.json", "utf8")), 1, runs);
}

async function orders() {
  const sales = madeUpFiles({ items: 5990, periods: 157, periodDays: 7 }).sales;
  const [then, now] = [await toOrders(sales, releases[0].url), await toOrders(sales, releases[1].url, newTarget)];
  const row = (/** @type {string} */ name, /** @type {number} */ seconds) =>
    console.log(
      `| ${name} | ${then.seconds.toFixed(2)} | ${seconds.toFixed(2)} | ${(then.seconds / seconds).toFixed(1)} | |`,
    );
  row("From file to orders, 5,990 items", now.seconds);
  row("The same, until their backtest shows", now.tested);
  row("A new target, against a whole new plan", now.after);
}

/** @type {Record<string, () => Promise<void>>} */
const parts = { examples, products, "chain-12": () => chain("12", 1000), "chain-38": () => chain("38", 40), orders };
try {
  console.log("| Work | Seconds then | Now | Ratio | Change in cost |\n|---|--:|--:|--:|--:|");
  for (const name of only.length ? only : Object.keys(parts)) await parts[name]();
} finally {
  await browser.close();
  [site, earlierSite].forEach(({ close }) => close());
}
