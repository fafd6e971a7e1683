import { messageOf } from "../../../common/errors";
import { sleep } from "../../../common/sleep";
import type { Enrichment, RowOutcome } from "../../public";
import { compileTemplate } from "./row-template";

/** Templates run in the page, which must go on answering while a slow one does. */
const LONGEST_TURN_MS = 50;

export const templateEnrichment: Enrichment = {
  name: "Fill a column from a template",
  slug: "template",
  description: "Combine or reformat each row's values with a Liquid template.",
  fields: [
    {
      name: "template",
      label: "Template",
      type: "textarea",
      required: true,
      help: 'Such as {{ name | upcase }}, or {{ row["two words"] }}. The result is plain text.',
    },
    { name: "column", label: "Output column", required: true, help: "It is added if the table lacks it." },
  ],

  async outputColumns({ config }) {
    await compileTemplate(String(config.template));
    return [{ name: String(config.column).trim() }];
  },

  async enrichBatch({ config, rows, signal }) {
    const fill = await compileTemplate(String(config.template));
    const outcomes: RowOutcome[] = [];
    let turnBegan = performance.now();
    for (const row of rows) {
      try {
        outcomes.push({ values: { [String(config.column).trim()]: fill(row) } });
      } catch (error) {
        outcomes.push({ error: messageOf(error) });
      }
      if (performance.now() - turnBegan < LONGEST_TURN_MS) continue;
      await sleep(0);
      signal.throwIfAborted();
      turnBegan = performance.now();
    }
    return outcomes;
  },
};
