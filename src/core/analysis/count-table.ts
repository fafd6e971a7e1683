import type { Budget } from "../../sqlite/budget";
import type { Instance } from "../databases/instance";
import { askedAt } from "../requests/asked";
import type { Job } from "../requests/job";
import { Request } from "../requests/request";
import { select } from "../table/selection";
import { Analyst } from "./analyst";

/** @param budget For the one statement, if SQL counts. */
export async function countTable(
  instance: Instance,
  path: string,
  job: Job,
  budget: Budget,
): Promise<number> {
  const request = new Request(instance, askedAt(path), job);
  return new Analyst(await select(request)).count(() => budget);
}
