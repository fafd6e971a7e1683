import { expose } from "comlink";
import type { Outcome } from "./core/errors";
import type { MadeSite, OnProgress, SiteOrder } from "./publishing/in-browser/make-site";
import { api, startedEngines } from "./worker/worker";

// Every worker's script. Publishing lies above the workers' layer, and is joined to it here so that both share one
// copy of the engines and the handlers.

const publishing = {
  async makeSite(order: SiteOrder, onProgress: OnProgress): Promise<Outcome<MadeSite>> {
    return (await import("./publishing/in-browser/make-site")).makeSite(order, startedEngines(), onProgress);
  },
};

export type PublishingApi = typeof publishing;
expose({ ...api, ...publishing });
