import type { Instance } from "../databases/instance";
import type { SummaryPart } from "./summary";
import type { Asked } from "../requests/asked";
import type { Job } from "../requests/job";
import { Request } from "../requests/request";
import { select, type Selection } from "../table/selection";

interface Context<Part = never> {
  instance: Instance;
  job: Job;
  report: (part: Part) => void;
}

const selected = ({ instance, job }: Context, asked: Asked): Promise<Selection> =>
  select(new Request(instance, asked, job));

/** What a table's count and sidebar ask of a worker. */
export const SIDEBAR_TASKS = {
  summary: async (context: Context<SummaryPart>, asked: Asked) =>
    (await import("./summary")).summarize(await selected(context, asked), context.report),
  profile: async (context: Context, asked: Asked, column: string) =>
    (await import("./profile")).profileColumn(await selected(context, asked), column),
};
