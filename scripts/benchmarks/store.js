// What the SQLite store costs a candidate, beside simulating it. Random search asks for each only once.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const CANDIDATES = 50_000;

/** @param {string} example @param {string[]} options */
function microseconds(example, options) {
  const series = ["--methods", "random", "--repeats", "1", "--budget", `${CANDIDATES}`, "--memory", "none"];
  const start = performance.now();
  execFileSync("target/release/echelon", ["lab", `crates/model/scenarios/${example}.json`, ...series, ...options], {
    stdio: "ignore",
  });
  return ((performance.now() - start) * 1000) / CANDIDATES;
}

const folder = mkdtempSync(join(tmpdir(), "echelon-"));
for (const example of ["us-distribution", "five-sites"]) {
  const file = join(folder, `${example}.sqlite`);
  const kept = ["--store", file, "--keep-evaluations"];
  // Another tolerance makes it another series, whose runs are not known though its candidates are.
  const [off, cold, warm] = [["--no-store"], kept, [...kept, "--tolerance", "0"]].map((options) =>
    microseconds(example, options),
  );
  console.log(
    `SQLite, ${example}, microseconds a candidate: simulated ${off.toFixed(0)}; a miss and a write add ${(cold - off).toFixed(0)}; a hit ${warm.toFixed(1)}; ${(statSync(file).size / CANDIDATES).toFixed(0)} bytes on disk`,
  );
}
rmSync(folder, { recursive: true });
