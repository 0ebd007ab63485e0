// The time and the memory that `echelon demand` takes for half a million order lines, with no flags.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { orderLines } from "../lib/order-lines.js";

const [path, text] = ["target/order-lines.csv", orderLines(500_000, 4000)];
writeFileSync(path, text);
const runs = [1, 2, 3].map(() => {
  const command = ["-f", "%e %M", "target/release/echelon", "demand", path];
  const { status, stderr } = spawnSync("/usr/bin/time", command, {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (status !== 0) throw new Error(stderr);
  return stderr.trim().split(/\s/).slice(-2).map(Number);
});
const [seconds, kilobytes] = [0, 1].map((index) => Math.min(...runs.map((run) => run[index])));
console.log(
  `natively, 500,000 order lines (${(text.length / 1e6).toFixed(0)} MB): ${seconds} s, ${(kilobytes / 1000).toFixed(0)} MB`,
);
