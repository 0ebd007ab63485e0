// Turns Trunk's output into a release: workers in a folder named after the build, so that a page can never
// meet another build's; a content security policy; and the service worker with its list of files.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** @param {string | Buffer} content */
const integrity = (content) => `sha256-${createHash("sha256").update(content).digest("base64")}`;

/** @param {string} folder */
function integrities(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [name.replaceAll("\\", "/"), integrity(readFileSync(join(folder, name)))]),
  );
}

/** @param {string} folder */
export function seal(folder) {
  const source = readFileSync(new URL("../offline/service-worker.js", import.meta.url), "utf8");
  const version = createHash("sha256")
    .update(JSON.stringify([integrities(folder), source]))
    .digest("hex")
    .slice(0, 16);
  const programs = `programs-${version}/`;
  mkdirSync(join(folder, programs));
  for (const name of readdirSync(folder).filter((name) => /^(figures|worker|reader)[._]/.test(name)))
    renameSync(join(folder, name), join(folder, programs, name));

  const page = readFileSync(join(folder, "index.html"), "utf8");
  const scripts = [...page.matchAll(/<script[^>]*>(.*?)<\/script>/gs)].map(([, script]) => `'${integrity(script)}'`);
  const policy = [
    "default-src 'self'",
    `script-src 'self' 'wasm-unsafe-eval' ${scripts.join(" ")}`,
    "style-src 'self' 'unsafe-inline'",
    "object-src 'none'",
    "base-uri 'self'",
    "form-action 'none'",
  ].join("; ");
  const tags = `<meta http-equiv="Content-Security-Policy" content="${policy}"><meta name="programs" content="${programs}">`;
  writeFileSync(join(folder, "index.html"), page.replace("<title>", `${tags}<title>`));

  const files = integrities(folder);
  delete files["index.html"];
  writeFileSync(
    join(folder, "service-worker.js"),
    `const BUILD = ${JSON.stringify({ version, policy, files })};\n${source}`,
  );
}
