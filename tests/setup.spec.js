// Runs scripts/lib/setup.sh on a made-up machine, which has a home, a PATH and releases of its own.
import { test as base, expect } from "@playwright/test";
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

const TRUNK = readFileSync("scripts/lib/setup.sh", "utf8").match(/trunk_version=(.+)/)[1];
const BINDGEN = readFileSync("Cargo.lock", "utf8").match(/name = "wasm-bindgen"\nversion = "(.+)"/)[1];
const COMPILED = [
  expect.stringContaining(` trunk --version ${TRUNK}`),
  expect.stringContaining(`-cli --version ${BINDGEN}`),
];
const BASICS = "bash curl cut dirname env gzip head install mkdir mktemp rm sed sha256sum shasum sort tar";

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
}

class Machine {
  constructor(home) {
    this.home = home;
    this.program("sudo", '"$@"');
    this.program("cargo", '[ "$1" != install ] || echo "cargo $*" >>"$HOME/log"');
    this.become("Linux", "x86_64");
    const paths = spawnSync("bash", ["-c", `type -P ${BASICS}`], { encoding: "utf8" }).stdout;
    for (const path of paths.trim().split("\n")) symlinkSync(path, join(home, "bin", path.split("/").pop()));
  }

  program(name, script) {
    write(join(this.home, "bin", name), `#!/bin/sh\n${script}\n`);
  }

  become(system, processor) {
    this.program("uname", `[ "$1" = -s ] && echo ${system} || echo ${processor}`);
  }

  /** Lays out both tools as their projects do, and gives the archives' paths. */
  publish(trunkTarget = "x86_64-unknown-linux-gnu", bindgenTarget = "x86_64-unknown-linux-musl", canRun = true) {
    const pack = (path, member, report, ending, rest) => {
      const archive = join(this.home, "releases", path);
      write(join(this.home, "packed", member), `#!/bin/sh\n${canRun ? `echo ${report}` : "exit 1"}\n`);
      mkdirSync(dirname(archive), { recursive: true });
      execFileSync("tar", ["-czf", archive, "-C", join(this.home, "packed"), member]);
      write(`${archive}.${ending}`, `${createHash("sha256").update(readFileSync(archive)).digest("hex")}${rest}\n`);
      return archive;
    };
    const folder = `wasm-bindgen-${BINDGEN}-${bindgenTarget}`;
    return [
      pack(
        `trunk-rs/trunk/releases/download/v${TRUNK}/trunk-${trunkTarget}.tar.gz`,
        "trunk",
        `trunk ${TRUNK}`,
        "sha256",
        "",
      ),
      pack(
        `wasm-bindgen/wasm-bindgen/releases/download/${BINDGEN}/${folder}.tar.gz`,
        `${folder}/wasm-bindgen`,
        `wasm-bindgen ${BINDGEN}`,
        "sha256sum",
        `  gh-release/${folder}.tar.gz`,
      ),
    ];
  }

  /** The result of some commands, with what the package managers have been asked to install so far. */
  run(commands) {
    const { home } = this;
    const env = { HOME: home, PATH: join(home, "bin"), ECHELON_RELEASES: pathToFileURL(join(home, "releases")).href };
    const script = `set -euo pipefail; source scripts/lib/setup.sh; ${commands}`;
    const { status, stdout, stderr } = spawnSync("bash", ["--norc", "-c", script], { env, encoding: "utf8" });
    const log = join(home, "log");
    return { status, stdout, stderr, installs: existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : [] };
  }
}

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find what a fixture needs.
  machine: ({}, use, info) => use(new Machine(info.outputPath("a home"))),
});

for (const [system, processor, ...targets] of [
  ["Linux", "x86_64", "x86_64-unknown-linux-gnu", "x86_64-unknown-linux-musl"],
  ["Linux", "aarch64", "aarch64-unknown-linux-gnu", "aarch64-unknown-linux-musl"],
  ["Darwin", "x86_64", "x86_64-apple-darwin", "x86_64-apple-darwin"],
  ["Darwin", "arm64", "aarch64-apple-darwin", "aarch64-apple-darwin"],
])
  test(`ready-made tools replace old ones on ${system} ${processor}, once`, ({ machine }) => {
    machine.become(system, processor);
    machine.program("trunk", "echo trunk 0.1.0");
    machine.publish(...targets);
    const stdout = `trunk ${TRUNK}\nwasm-bindgen ${BINDGEN}\n`;
    expect(machine.run("need_bundler; trunk --version; wasm-bindgen --version")).toMatchObject({
      stdout,
      installs: [],
    });
    expect(machine.run("need_bundler")).toMatchObject({ status: 0, stderr: "", installs: [] });
  });

for (const [fault, message, arrange] of [
  ["cannot be reached", "could not be fetched", () => {}],
  ["has a wrong checksum", "does not match", (machine) => write(`${machine.publish()[0]}.sha256`, "0".repeat(64))],
  ["has an empty checksum", "does not match", (machine) => write(`${machine.publish()[0]}.sha256`, "")],
  ["does not run", "does not run", (machine) => machine.publish(undefined, undefined, false)],
  ["is not made for the machine", "Building trunk", (machine) => machine.become("Linux", "riscv64")],
])
  test(`a tool is compiled if its release ${fault}`, ({ machine }) => {
    arrange(machine);
    const { status, stderr, installs } = machine.run("need_bundler; ! has trunk");
    expect(stderr).toContain(message);
    expect([status, installs]).toEqual([0, fault.includes("checksum") ? COMPILED.slice(0, 1) : COMPILED]);
  });

test("an old default toolchain gives way to stable, which is updated once", ({ machine }) => {
  machine.program("cc", "");
  machine.program(
    "rustc",
    'read -r source; [ "$RUSTUP_TOOLCHAIN" = stable ] && [ -e "$HOME/log" ] && echo rustc 1.999.0 || echo rustc 1.70.0',
  );
  machine.program("rustup", 'case $1 in run) RUSTUP_TOOLCHAIN=$2 rustc ;; update) echo "$*" >>"$HOME/log" ;; esac');
  const updated = { stdout: "rustc 1.999.0\n", installs: ["update --no-self-update stable"] };
  expect(machine.run("need_rust; rustc -V")).toMatchObject(updated);
  expect(machine.run("need_rust; rustc -V")).toMatchObject({ ...updated, stderr: "" });
});

test("Node.js is installed only if apt's is new enough", ({ machine }) => {
  machine.program("packaged-node", "echo 22");
  machine.program("npm", "");
  machine.program(
    "apt-get",
    '[ "$1" = update ] || { echo "$*" >>"$HOME/log"; install "$HOME/bin/packaged-node" "$HOME/bin/node"; }',
  );
  for (const [candidate, offer] of [
    ["18.20.4+dfsg-1", "18"],
    ["(none)", "none"],
  ]) {
    machine.program("apt-cache", `echo "  Candidate: ${candidate}"`);
    expect(machine.run("need_node")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`offers ${offer}`),
      installs: [],
    });
  }
  machine.program("apt-cache", 'echo "  Candidate: 1:22.1.0-1"');
  expect(machine.run("need_node")).toMatchObject({ status: 0, installs: [expect.stringMatching(/ nodejs$/)] });
});

test("Chrome is found on macOS, and a missing browser names the way out", ({ machine }) => {
  const missing = { status: 1, stderr: expect.stringContaining("set ECHELON_CHROMIUM") };
  expect(machine.run("need_browser")).toMatchObject(missing);
  machine.program("apt-get", '[ "$1" = update ]');
  expect(machine.run("need_browser")).toMatchObject(missing);

  const chrome = join(machine.home, "Applications/Google Chrome.app/Contents/MacOS/Google Chrome");
  write(chrome, "");
  machine.become("Darwin", "arm64");
  expect(machine.run('need_browser; echo "$ECHELON_CHROMIUM"').stdout).toBe(`${chrome}\n`);
});
