// The share of each job that a second thread does not speed up, by Karp and Flatt's formula, on the command line.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { madeUpFiles } from "../lib/sales.js";
import { manyProducts } from "../lib/scenarios.js";

writeFileSync("target/products.json", JSON.stringify(manyProducts(1000)));
writeFileSync("target/sales.csv", madeUpFiles({ items: 5990, periods: 157, periodDays: 7 }).sales);
const example = (/** @type {string} */ id) => ["optimize", `crates/model/scenarios/${id}.json`];
/** Each with how often it is run; the quickest run counts. @type {[string, string[], number][]} */
const jobs = [
  ["five-sites", example("five-sites"), 5],
  ["fresh-food", example("fresh-food"), 2],
  ["1,000 products at 10 sites", ["optimize", "target/products.json"], 1],
  ["Orders for 5,990 items", ["reorder", "target/sales.csv", "--lead-time", "14"], 1],
];
if (process.env.WILLEMS) {
  spawnSync("target/release/echelon", ["convert", process.env.WILLEMS, "target/chain.json", "--chain", "12"]);
  jobs.push(["Chain 12", ["optimize", "target/chain.json"], 1]);
}

/** @param {string[]} args @param {number} threads */
function seconds(args, threads) {
  const start = performance.now();
  spawnSync("target/release/echelon", [...args, "--threads", `${threads}`], { stdio: "ignore" });
  return (performance.now() - start) / 1000;
}

console.log("| Job | One thread, s | Two, s | Serial share |\n|---|--:|--:|--:|");
for (const [name, args, runs] of jobs) {
  const [one, two] = [1, 2].map((threads) => Math.min(...Array.from({ length: runs }, () => seconds(args, threads))));
  console.log(`| ${name} | ${one.toFixed(2)} | ${two.toFixed(2)} | ${(100 * ((2 * two) / one - 1)).toFixed(0)}% |`);
}
