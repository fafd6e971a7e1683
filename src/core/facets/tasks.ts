import type { Instance } from "../databases/instance";
import type { Asked } from "../requests/asked";
import type { Job } from "../requests/job";
import { Request } from "../requests/request";
import { select, type Selection } from "../table/selection";
import type { PicturePart } from "./columns/pictures";
import type { Dragged } from "./ranges/swept";
import type { CountsPart } from "./table-facets";

interface Context<Part = never> {
  instance: Instance;
  job: Job;
  report: (part: Part) => void;
}

const selected = ({ instance, job }: Context, asked: Asked): Promise<Selection> =>
  select(new Request(instance, asked, job));

/** What a table's count and sidebar ask of a worker. */
export const SIDEBAR_TASKS = {
  counts: async (context: Context<CountsPart>, asked: Asked) =>
    (await import("./table-facets")).reportCounts(await selected(context, asked), context.report),
  suggestions: async (context: Context, asked: Asked) =>
    (await import("./table-facets")).suggestionsFor(await selected(context, asked)),
  dragStep: async (context: Context, asked: Asked, dragged: Dragged) =>
    (await import("./table-facets")).countDragStep(await selected(context, asked), dragged),
  searchFacet: async (context: Context, asked: Asked, id: string, text: string) =>
    new (await import("./table-facets")).TableCounts(await selected(context, asked)).search(id, text),
  columnKinds: async (context: Context, asked: Asked) =>
    (await import("./columns/kinds")).columnKinds(await selected(context, asked)),
  clock: async (context: Context, asked: Asked, column: string) =>
    (await import("./columns/kinds")).wholeClock(await selected(context, asked), column),
  fieldChoices: async (context: Context, asked: Asked) =>
    (await import("../fields/choices")).choicesFor(await selected(context, asked)),
  pictures: async (context: Context<PicturePart>, asked: Asked, names: string[], mayDownload?: boolean) =>
    (await import("./columns/pictures")).drawPictures(
      await selected(context, asked),
      names,
      context.report,
      mayDownload,
    ),
};
