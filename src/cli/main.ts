#!/usr/bin/env node
import { messageOf } from "../common/errors";
import { fromDatasette } from "./datasette-arguments";
import { createProgram } from "./program";
import { say } from "./terminal";

// A reader that has seen enough, as `head` does, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

try {
  await createProgram().parseAsync(fromDatasette(process.argv.slice(2)), { from: "user" });
} catch (error) {
  say(`Error: ${messageOf(error)}`);
  process.exitCode = 1;
}
