// How the time and the memory of `echelon simulate` grow with ten times the sites, the products or the days.
import { spawnSync } from "node:child_process";
import { manyProducts } from "../lib/scenarios.js";

/** The least of three runs on one thread, in seconds and MB. @param {object} scenario */
function cost(scenario) {
  const command = ["target/release/echelon", "simulate", "-", "--replications", "200", "--threads", "1"];
  const runs = [1, 2, 3].map(() => {
    const start = performance.now();
    const { stderr } = spawnSync("/usr/bin/time", ["-f", "%M", ...command], {
      input: JSON.stringify(scenario),
      encoding: "utf8",
      stdio: ["pipe", "ignore", "pipe"],
    });
    return [(performance.now() - start) / 1000, Number(stderr.trim().split("\n").at(-1)) / 1000];
  });
  return [0, 1].map((index) => Math.min(...runs.map((run) => run[index])));
}

const [seconds, memory] = cost(manyProducts(20, 10));
console.log(`20 products at 10 sites: ${seconds.toFixed(2)} s, ${memory.toFixed(0)} MB`);
const larger = { sites: manyProducts(20, 100), products: manyProducts(200, 10), days: manyProducts(20, 10, 3650) };
for (const [what, scenario] of Object.entries(larger)) {
  const [more, bigger] = cost(scenario);
  console.log(`ten times the ${what}: time x ${(more / seconds).toFixed(1)}, memory x ${(bigger / memory).toFixed(1)}`);
}
