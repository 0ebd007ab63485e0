// Optimize beside an earlier release, whose built checkout is the argument: time, and the cost of each answer on the
// same new runs. With WILLEMS set to the workbook, three of its chains are tried too.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { manyProducts } from "../lib/scenarios.js";
import { serveSite } from "../lib/site.js";
import { browser, inFreshPage, median, site } from "./chromium.js";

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
async function natively(release, scenario, seed) {
  const start = performance.now();
  const { changes } = json(release.command, ["optimize", "--threads", "2", "--seed", `${seed}`], scenario);
  return { seconds: (performance.now() - start) / 1000, changes };
}

/** @param {Release} release @param {Scenario} scenario @param {number} seed @returns {Promise<Answer>} */
function inChromium(release, scenario, seed) {
  /** @param {import("../lib/app.js").App} app */
  const measure = async (app) => {
    await app.load({ ...scenario, name: "Benchmark" });
    await app.settled();
    await app.optimize();
    const seconds = Number(await app.verdict.getAttribute("data-seconds"));
    return { seconds, changes: JSON.parse(await app.download("Download as JSON")).changes };
  };
  return inFreshPage(`?workers=2&seed=${seed}`, measure, release.url);
}

/** @param {Scenario} scenario @param {Answer} answer @param {number} runs */
function cost(scenario, { changes }, runs) {
  const stock = scenario.stock.map((row, index) => ({ ...row, policy: changes[index].policy }));
  return json(command, ["simulate", "--seed", "90210", "--replications", `${runs}`], { ...scenario, stock }).cost.total
    .mean;
}

/** The releases take turns. @param {string} name @param {Scenario} scenario @param {typeof natively} optimize */
async function compare(name, scenario, optimize, seeds = 1, runs = 40) {
  /** @type {Answer[][]} */
  const answers = [[], []];
  for (let seed = 1; seed <= seeds; seed++)
    for (const [index, release] of releases.entries()) answers[index].push(await optimize(release, scenario, seed));
  const [then, now] = answers.map((own) => median(own.map(({ seconds }) => seconds)));
  const [old, own] = answers.map((own) => own.reduce((sum, answer) => sum + cost(scenario, answer, runs), 0));
  console.log(
    `| ${name} | ${then.toFixed(2)} | ${now.toFixed(2)} | ${(then / now).toFixed(1)} | ${(100 * (own / old - 1)).toFixed(2)}% |`,
  );
}

async function examples() {
  for (const id of ["five-sites", "two-echelon", "three-echelon"])
    await compare(id, JSON.parse(readFileSync(`crates/model/scenarios/${id}.json`, "utf8")), inChromium, 5, 10_000);
}

const products = () => compare("1,000 products at 10 sites", manyProducts(1000), inChromium);

async function chains() {
  if (!process.env.WILLEMS) return;
  for (const [name, seeds, runs] of /** @type {const} */ ([
    ["01", 3, 4000],
    ["12", 1, 1000],
    ["38", 1, 40],
  ])) {
    execFileSync(command, ["convert", process.env.WILLEMS, "target/chain.json", "--chain", name], { stdio: "ignore" });
    const chain = JSON.parse(readFileSync("target/chain.json", "utf8"));
    await compare(`Chain ${name}, natively`, chain, natively, seeds, runs);
    if (name === "38")
      console.log(`Chain 38 in Chromium: ${(await inChromium(releases[1], chain, 1)).seconds.toFixed(0)} s`);
  }
}

async function kernel() {
  /** @param {import("../lib/app.js").App} app */
  const speed = async (app) => {
    // A normal search ends before the browser has compiled the kernel for speed.
    await app.show("Optimize");
    await app.button("Thorough").click();
    await app.optimize();
    return Number(await app.verdict.getAttribute("data-search-speed")) / 1e6;
  };
  const speeds = [];
  for (const { url } of releases) speeds.push(await inFreshPage("?example=five-sites&workers=1", speed, url));
  console.log(`Chromium, one worker: ${speeds.map(Math.round).join(" and ")} million stock-point-days a second`);
  for (const cwd of [checkout, "."])
    execFileSync("cargo", ["run", "--quiet", "--release", "--locked", "-p", "echelon-study", "--example", "speed"], {
      cwd,
      stdio: "inherit",
    });
}

/** @type {Record<string, () => Promise<void>>} */
const parts = { examples, products, chains, kernel };
try {
  console.log("| Work | Seconds then | Now | Ratio | Change in cost |\n|---|--:|--:|--:|--:|");
  for (const name of only.length ? only : Object.keys(parts)) await parts[name]();
} finally {
  await browser.close();
  [site, earlierSite].forEach(({ close }) => close());
}
