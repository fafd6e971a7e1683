import { messageOf } from "../../common/errors";
import { nextTurn } from "../../common/next-turn";
import { databasePath, tablePath } from "../../core/addresses/href";
import { columnsByTable, listDatabase } from "../../core/catalog/catalog";
import { own } from "../../core/config/lookup";
import { Instance } from "../../core/databases/instance";
import { soleTable } from "../../core/pages/sole-table";
import { reportPath } from "../../core/reports/address";
import type { Manifest } from "../../sources/published/manifest";
import { namedParameters } from "../../sqlite/sql-text";
import { customPagePattern, isCustomPage } from "../../templates/names";
import type { SiteTemplates } from "../../templates/site-templates";
import type { Privacy } from "../access/privacy";
import type { OpenedLocally } from "../open-locally";
import type { SiteFiles } from "../site-files";
import { MOST_CSV_MB, wholeCsv } from "./csv-files";
import { realPage, readStyles } from "./document";
import { Folders, inAddress, pageKey } from "./folders";
import { Links } from "./links";
import { loadStill, type Visitor } from "./load-still";
import type { Draw } from "./still";

/** A sitemap may list millions. The data of any more pages than this is loaded again when they are written. */
const MOST_KEPT_PAGES = 1000;

/** Each carries 30 KB of styles. Any more share a file, and paint a little later. */
const MOST_STYLED_PAGES = 300;

/** An export has no time limit of its own, and a view may give its first rows and then never end. */
const MOST_CSV_MS = 30_000;

export interface RealPageSetting {
  /** The site as an anonymous visitor has it, and the judge of what that visitor may see. */
  opened: OpenedLocally;
  privacy: Privacy;
  templates: SiteTemplates;
  manifest: Manifest;
  siteUrl?: string;
}

/** The pages and CSV files that a site has at their real paths. Pages are written last, so that each links to the rest. */
export class RealPages {
  private readonly folders: Folders;
  /** By page: the address that the app starts at there. */
  private readonly pages = new Map<string, { address: string; draw?: Draw }>();
  private readonly renamed: Map<string, string>;

  private constructor(
    private readonly files: SiteFiles,
    private readonly visitor: Visitor,
    private readonly setting: RealPageSetting,
  ) {
    this.folders = new Folders(files.keys());
    const feeds = Object.entries(setting.manifest.feeds ?? {});
    this.renamed = new Map(feeds.map(([address, name]) => [pageKey(address), name]));
  }

  static async start(files: SiteFiles, setting: RealPageSetting): Promise<RealPages> {
    const { opened, templates, manifest, siteUrl } = setting;
    const columns = new Map<string, Map<string, string[]>>();
    for (const database of opened.instance.databases)
      columns.set(database.name, await columnsByTable(database));
    const factsOf: Visitor["factsOf"] = (database, table) => {
      const entry = manifest.databases.find(({ name }) => name === database);
      const counts = entry && "parts" in entry ? entry.precomputed?.counts : undefined;
      return { rows: own(counts, table), columns: columns.get(database)?.get(table) };
    };
    return new RealPages(
      files,
      { ...opened, templates, factsOf, tooSlow: new Set(), siteUrl, log: files.workshop.log },
      setting,
    );
  }

  /**
   * Gives a Datasette path a real page, and returns its address within the site. Undefined if the page is missing or
   * private, or if its template fails, which `onFailure` is told.
   */
  async add(
    path: string,
    onFailure?: (message: string) => void,
    address = path,
  ): Promise<string | undefined> {
    const key = pageKey(path);
    if (!this.pages.has(key)) {
      const draw = await loadStill(this.visitor, address).catch(
        (error) => void onFailure?.(messageOf(error)),
      );
      if (!draw) return undefined;
      this.pages.set(key, { address, draw: this.pages.size < MOST_KEPT_PAGES ? draw : undefined });
    }
    return inAddress(this.folders.place(key));
  }

  /** Adds the pages that every site has, and its CSV files. Gives what the manifest says of them. */
  async addFixed(): Promise<Manifest["pages"]> {
    const { dispatcher, templates, log } = this.visitor;
    const { config } = dispatcher;
    // A site of one table opens on it, as the app does.
    const mayLand = !config.reports && templates.names.length === 0;
    const landing = mayLand ? soleTable((await dispatcher.ask("page", "/")).value) : undefined;
    await this.add("/", undefined, landing);
    const paths = [
      ...(await this.catalogPaths()),
      ...Object.keys(config.reports ?? {}).map(reportPath),
      ...templates.names.filter((name) => isCustomPage(name) && !name.includes("{")).map(customPagePattern),
    ];
    for (const [i, path] of paths.entries()) {
      log.progress("Drawing the pages", i / paths.length);
      await this.add(path, (message) =>
        log.warn(`${path} has no real page, since its template failed: ${message}`),
      );
      await nextTurn();
    }
    await this.writeCsvFiles();
    return [...this.folders.given]
      .filter(([key]) => key !== "/" || !landing)
      .map(([key, folder]) => (`/${folder}` === `${key}/` || key === "/" ? key : [key, inAddress(folder)]));
  }

  private async catalogPaths(): Promise<string[]> {
    const { privacy, opened } = this.setting;
    const paths: string[] = [];
    for (const database of opened.instance.databases) {
      if (!privacy.hidesDatabase(database.name)) paths.push(databasePath(database.name));
      const schema = await database.schema();
      for (const { kind, name } of await listDatabase(database)) {
        const query = kind === "query" ? own(database.config.queries, name) : undefined;
        const isLeftOut = query
          ? privacy.hidesQuery(database.name, name, query) ||
            query.write ||
            namedParameters(query.sql).length > 0
          : privacy.hidesTable(database.name, name) || schema.isInternal(name);
        if (!isLeftOut) paths.push(tablePath(database.name, name));
      }
    }
    return paths;
  }

  private async writeCsvFiles(): Promise<void> {
    const { instance: original, factsOf, tooSlow, log } = this.visitor;
    const { options, settings, engines } = original;
    const limit = { max_csv_mb: Math.min(settings.max_csv_mb || Infinity, MOST_CSV_MB) };
    const instance = new Instance(engines, {
      ...options,
      interruptsAfterMs: MOST_CSV_MS,
      config: { ...options.config, settings: { ...options.config.settings, ...limit } },
    });
    for (const database of instance.databases) {
      for (const { name } of (await database.schema()).entries) {
        const path = tablePath(database.name, name);
        // Only a table that has a real page is public.
        const folder = this.folders.given.get(pageKey(path));
        if (folder === undefined || tooSlow.has(path)) continue;
        log.progress("Writing the CSV files");
        const { rows = 0, columns = [] } = factsOf(database.name, name);
        const csv = await wholeCsv(instance, database, name, rows * columns.length);
        const file = folder.replace(/\/$/, ".csv");
        if (!csv || !this.folders.claim(file)) continue;
        this.files.write(file, csv);
        this.renamed.set(pageKey(`${path}.csv`), file);
      }
    }
    instance.close();
  }

  async write(): Promise<void> {
    const { files, visitor, folders, renamed } = this;
    const { config } = visitor.dispatcher;
    const databases = visitor.instance.databases.map(({ name }) => name);
    const name = config.title ?? databases.join(", ");
    const styles = await readStyles(files);
    const isLarge = this.pages.size > MOST_STYLED_PAGES;
    const file = isLarge
      ? await files.writeHashed("styles", new TextEncoder().encode(styles.still), "css")
      : undefined;
    const frame = {
      page: files.textOf("index.html"),
      styles,
      config,
      name,
      databases,
      siteUrl: visitor.siteUrl,
    };
    const targets = { folders: folders.given, renamed, hasFile: (file: string) => files.has(file) };
    for (const [i, [key, { address, draw: kept }]] of [...this.pages].entries()) {
      visitor.log.progress("Writing the pages", i / this.pages.size);
      const folder = folders.place(key);
      // A plugin may have written this page itself.
      if (folder && files.has(`${folder}index.html`)) continue;
      const draw = kept ?? (await loadStill(visitor, address));
      const links = new Links(folder, targets);
      const own = i < MOST_STYLED_PAGES ? frame : { ...frame, styles: { ...styles, file } };
      if (draw) files.rewrite(`${folder}index.html`, realPage(draw(links), address, links, own));
    }
  }
}
