import type { Instance } from "../databases/instance";
import type { Asked } from "../requests/asked";
import type { Job } from "../requests/job";
import { Request } from "../requests/request";

interface Context {
  instance: Instance;
  job: Job;
  report: (part: never) => void;
}

/** What a worker can be asked about links. */
export const LINK_TASKS = {
  links: async ({ instance }: Context) => (await import("./overview")).linkReports(instance),
  linkOverview: async ({ instance }: Context, database: string) =>
    (await import("./overview")).linkOverview(instance, database),
  tryLink: async ({ instance }: Context, text: string) => (await instance.links()).trial(text),
  suggestLinks: async ({ instance, job }: Context) => (await import("./suggest")).suggestLinks(instance, job),
  async countRows({ instance, job }: Context, asked: Asked) {
    const request = new Request(instance, asked, job);
    return (await import("../table/row-replies")).countAt(request, request.href.toString());
  },
};
