import { own } from "../core/config/lookup";
import type { Config } from "../core/config/schema";
import { AnswerSheet } from "../core/databases/answers";
import type { Dispatcher } from "../dispatch/dispatcher";
import { pluginFailure } from "../plugins/registry";
import { LOUPE_JSON } from "../sources/config/configs";
import { MANIFEST_FORMAT, type Lock, type Manifest, type SiteDatabase } from "../sources/published/manifest";
import { deriveSecret, grantPath, importToken, randomBase64, sealGrant } from "../sources/published/sealing";
import { releaseIn } from "../sources/published/usable-answers";
import type { SiteTemplates } from "../templates/site-templates";
import { workOutAudiences, type Audience, type Audiences } from "./access/audiences";
import { assertNoSecretIn } from "./access/refusals";
import { localTemplates } from "./local-templates";
import { forwardOldLinks, relativeStyleSheets } from "./old-links";
import { loadProjectPlugins, openLocally } from "./open-locally";
import { ColumnChoice } from "./prepared/column-choice";
import { prepareForHost } from "./prepared/prepare";
import { writeLinkedFeeds } from "./linked-feeds";
import { writeParts } from "./parts";
import { countTables } from "./count-tables";
import type { LocalDatabase, SiteProject } from "./project";
import { RealPages } from "./real-pages/real-pages";
import { allowScriptHosts } from "./script-hosts";
import { SiteFiles } from "./site-files";
import { snapshot } from "./snapshot";
import type { Workshop } from "./workshop";

/** OWASP's figure for PBKDF2 with SHA-256. */
const STRETCHING_ITERATIONS = 600_000;

/** Small, since a host that serves no ranges sends a whole part for one row. */
export const DEFAULT_PART_MB = 1;

export interface BuildOptions {
  /** The built app's files, by their paths in a site. */
  app: ReadonlyMap<string, string>;
  partBytes: number;
  /** What `--columns` says, or false for none. */
  columns?: string[] | false;
  /** The address that the site will have, where that is known. */
  siteUrl?: string;
  /** For `loupe serve`: public databases stay where they are, and nothing is worked out ahead. */
  isLive: boolean;
}

/** Every file of the site. `publish`, `serve` and the Publish page all use it, so they enforce the same rules. */
export async function buildSite(
  workshop: Workshop,
  project: SiteProject,
  databases: LocalDatabase[],
  options: BuildOptions,
): Promise<SiteFiles> {
  const { writer, log } = workshop;
  // Refused before the long work, rather than after it.
  const siteUrl = siteUrlOf(options.siteUrl, project.config);
  const plugins = await loadProjectPlugins(workshop, project);
  const audiences = await workOutAudiences(workshop, project, databases, plugins, options.isLive);
  const { anonymous, holders } = audiences;
  const files = new SiteFiles(workshop);
  files.hasPrivateInputs = audiences.hasPrivate;
  for (const [name, path] of options.app) {
    if (name !== LOUPE_JSON && !(name.startsWith("sample/") && databases.length > 0)) files.add(name, path);
  }
  for (const [name, path] of project.files) files.add(name, path);
  allowScriptHosts(files, project);
  // Without it, GitHub Pages leaves out any name that starts with an underscore.
  files.write(".nojekyll", "");

  const choice = await ColumnChoice.of(workshop, options.columns, databases);
  const release = releaseIn(files.textOf("index.html"));
  const written = new Map<string, SiteDatabase>();
  const databasesOf = async (audience: Audience): Promise<SiteDatabase[]> => {
    const opened = await openLocally(
      workshop,
      audience.databases,
      audience.config,
      plugins,
      audience.actor,
      () => undefined,
    );
    for (const database of audience.databases.filter(({ path }) => !written.has(path))) {
      const { name, path } = database;
      if (options.isLive && audience === anonymous) {
        const file = `-/files/${written.size}/${name}.db`;
        files.add(file, path);
        written.set(path, { name, url: file.split("/").map(encodeURIComponent).join("/") });
      } else {
        const isPublic = audience === anonymous;
        const front = new AnswerSheet();
        const counts = options.isLive ? undefined : await countTables(opened.instance, name, log, front);
        const precomputed = counts && { counts, answers: { release, front: front.toString() } };
        const parted = { ...(await writeParts(database, options.partBytes, !isPublic, files)), precomputed };
        // Any other is downloaded whole, and its columns are then read from it. So none of a private one's is written.
        const isReadInPlace = isPublic && parted.size > opened.instance.settings.max_whole_download_mb * 1e6;
        written.set(
          path,
          isReadInPlace ? await prepareForHost(parted, front, opened, choice, files) : parted,
        );
      }
    }
    return audience.databases.map(({ name, path }) => ({ ...written.get(path)!, name }));
  };

  // The anonymous visitor's go first, so that whatever is left to write is private.
  const manifest: Manifest = { format: MANIFEST_FORMAT, databases: await databasesOf(anonymous) };
  if (project.files.size > 0) manifest.files = [...project.files.keys()];
  if (holders.length > 0) manifest.lock = await writeGrants(audiences, databasesOf, files);
  const writeManifest = (): void =>
    files.rewrite(LOUPE_JSON, `${JSON.stringify({ ...anonymous.config, manifest }, null, 1)}\n`);
  writeManifest();
  if (!options.isLive) {
    relativeStyleSheets(files, project);
    // It sees only the public copies, so nothing private can reach a file that is made with it.
    const opened = await openLocally(workshop, anonymous.databases, anonymous.config, plugins, null, (text) =>
      log.warn(text),
    );
    const templates = localTemplates(writer, opened.dispatcher, files);
    manifest.feeds = await writeLinkedFeeds(opened.dispatcher, files);
    const pages = await RealPages.start(files, {
      opened,
      privacy: anonymous.privacy,
      templates,
      manifest,
      siteUrl,
    });
    manifest.pages = await pages.addFixed();
    writeManifest();
    await runPublishHooks(opened.dispatcher, templates, pages, files);
    await pages.write();
  }
  forwardOldLinks(files);
  // The databases were searched whole, before they were split. The config goes first, since pages only repeat it.
  for (const name of [LOUPE_JSON, ...files.keys()])
    if (!/^-\/.*\.(bin|db)$/.test(name)) assertNoSecretIn(writer, files.get(name)!, name, holders);
  return files;
}

function siteUrlOf(given: string | undefined, { plugins }: Config): string | undefined {
  const url = given ?? own(plugins, "datasette-sitemap")?.base_url;
  const isUsable = typeof url === "string" && /^https?:\/\/[^\s?#]+$/.test(url) && URL.canParse(url);
  if (given !== undefined && !isUsable)
    throw new Error(
      `${given} is not an address that a site can have. Write one such as https://example.github.io/data/`,
    );
  return isUsable ? url.replace(/\/*$/, "/") : undefined;
}

async function writeGrants(
  { holders }: Audiences,
  databasesOf: (audience: Audience) => Promise<SiteDatabase[]>,
  files: SiteFiles,
): Promise<Lock> {
  const lock = { salt: randomBase64(16), iterations: STRETCHING_ITERATIONS };
  for (const [i, holder] of holders.entries()) {
    const grant = { actor: holder.actor, config: holder.config, databases: await databasesOf(holder) };
    files.workshop.log.progress("Wrapping a key for each token", i / holders.length);
    const secret = await deriveSecret(await importToken(holder.token), lock);
    files.write(await grantPath(secret), await sealGrant(grant, secret));
  }
  return lock;
}

async function runPublishHooks(
  dispatcher: Dispatcher,
  templates: SiteTemplates,
  pages: RealPages,
  files: SiteFiles,
): Promise<void> {
  const { log } = files.workshop;
  const context = {
    addPage: (path: string, onFailure?: (message: string) => void) => pages.add(path, onFailure),
    addFile: files.write.bind(files),
    snapshot: (path: string, onFailure?: (message: string) => void) =>
      snapshot(dispatcher, templates, path, onFailure),
  };
  for (const { plugin, value: hook } of dispatcher.registry.implementations("publish")) {
    log.progress(`Running ${plugin}`);
    try {
      await hook(context);
    } catch (error) {
      throw new Error(pluginFailure(plugin, "publish", error), { cause: error });
    }
  }
}
