import { execFile, execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Host } from "./host.js";
import { test as base } from "./test.js";

// On a test's small files, V8 spends longer optimising SQLite than the command takes to run.
const COMMAND = ["--no-wasm-dynamic-tiering", "--no-wasm-tier-up", resolve("lib/loupe.js")];

export const hasSqlite3 = spawnSync("sqlite3", ["-version"]).status === 0;
export const sqlite3 = (path, sql) => execFileSync("sqlite3", [path, sql], { encoding: "utf8" });

/** An empty folder in which to run the built command. */
export class Workspace {
  env = {};
  #stops = [];

  constructor(folder) {
    this.folder = folder;
    mkdirSync(folder, { recursive: true });
  }

  path(name) {
    return join(this.folder, name);
  }

  /** @param files Bytes, text or JSON, by path. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(
        this.path(name),
        typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
      );
    }
  }

  /** Every file under a folder, by its path in it. */
  read(folder) {
    const names = readdirSync(this.path(folder), { recursive: true }).filter((name) =>
      statSync(this.path(join(folder, name))).isFile(),
    );
    return new Map(names.sort().map((name) => [name, readFileSync(this.path(join(folder, name)))]));
  }

  exec(program, ...args) {
    return new Promise((done) => {
      const options = { cwd: this.folder, env: { ...process.env, ...this.env } };
      execFile(program, args, options, (error, stdout, stderr) =>
        done({ code: error?.code ?? 0, stdout, stderr }),
      );
    });
  }

  run(...args) {
    return this.exec(process.execPath, ...COMMAND, ...args);
  }

  /** Starts `loupe serve`, and gives the address that it prints. */
  serve(...args) {
    const child = spawn(process.execPath, [...COMMAND, ...args, "--port", "0"], {
      cwd: this.folder,
      env: { ...process.env, ...this.env },
    });
    this.#stops.push(() => child.kill());
    return new Promise((printed, failed) => {
      child.stdout.once("data", (text) => printed(String(text).trim()));
      child.once("exit", () => failed(new Error(String(child.stderr.read()))));
    });
  }

  /** A plain static host for a published folder. */
  async host(folder) {
    const host = await Host.start(this.path(folder));
    this.#stops.push(() => host.stop());
    return host;
  }

  async close() {
    for (const stop of this.#stops) await stop();
  }
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern
  async cli({}, use, info) {
    const workspace = new Workspace(info.outputPath("work"));
    await use(workspace);
    await workspace.close();
  },
});
