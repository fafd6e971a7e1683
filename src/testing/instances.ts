import { ColumnStore, type StoreOptions } from "../columns/store";
import { validateConfig } from "../core/config/parse";
import { problemOf } from "../core/errors";
import { errorReply } from "../core/formats/reply";
import { Instance } from "../core/databases/instance";
import { UNATTENDED } from "../core/requests/job";
import { loadPage, type Page } from "../core/pages/load-page";
import { Request } from "../core/requests/request";
import { respond } from "../core/respond";
import { askedAt } from "../core/requests/asked";
import { bytesSource, engines, readFixture } from "./databases";

/** A store that takes any table, however small, and is asked before SQL. */
export const EAGER_STORE = { smallRowCount: 0, stepRows: 16, triesSqlFirst: false };

export interface Answer {
  status: number;
  headers: Record<string, string>;
  text: string;
}

/** Some databases, asked as `loupe.fetch` would ask them. */
export class TestInstance {
  readonly instance: Instance;

  /** @param store Without it, every answer comes from SQL. */
  constructor(
    databases: Record<string, Uint8Array<ArrayBuffer>>,
    config: object = {},
    store?: Partial<StoreOptions>,
    links?: string[],
  ) {
    const files = Object.entries(databases).map(([name, bytes]) => {
      return {
        name,
        size: bytes.length,
        path: name,
        remote: false,
        blob: new Blob([bytes]),
        source: bytesSource(bytes),
      };
    });
    this.instance = new Instance(engines, {
      files,
      links,
      config: validateConfig(config).config,
      store: store && new ColumnStore(store),
    });
  }

  request(address: string): Request {
    return new Request(this.instance, askedAt(address), UNATTENDED);
  }

  async get(href: string): Promise<Answer> {
    const answer = async (): ReturnType<typeof respond> => respond(this.request(href));
    const { status, headers, body } = await answer().catch((error) => errorReply(problemOf(error), "json"));
    const text = typeof body === "string" ? body : Buffer.from(await body.arrayBuffer()).toString();
    return { status, headers, text };
  }

  async json(href: string): Promise<unknown> {
    return JSON.parse((await this.get(href)).text);
  }

  page(href: string): Promise<Page> {
    return loadPage(this.request(href));
  }
}

export function museumInstance(store?: Partial<StoreOptions>): TestInstance {
  const metadata = JSON.parse(readFixture("museum.metadata.json").toString()) as object;
  return new TestInstance({ museum: new Uint8Array(readFixture("museum.db")) }, metadata, store);
}
