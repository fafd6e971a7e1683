import type { RunImport } from "../sources/dataset/reading";
import { Lane } from "./lane";
import { Thread } from "./thread";

/** Imports on a worker of its own, which is then ended, since wasm memory never shrinks. */
export const runImport: RunImport = async (inputs, signal, onPart, onto) => {
  const lane = new Lane({ databases: [], config: {} }, Thread, { graceMs: 0 });
  const { value, problem } = await lane.call("import", [inputs, onto], {
    signal,
    onPart(progress) {
      // The worker that will read the result starts meanwhile.
      Thread.warmUp();
      onPart(progress);
    },
  });
  lane.close();
  Thread.warmUp();
  signal.throwIfAborted();
  if (value) return value;
  const reports = inputs.map(({ fileName, table }) => ({
    fileName,
    table,
    tables: [],
    choices: [],
    notes: [],
    error: problem.message,
  }));
  return { reports };
};
