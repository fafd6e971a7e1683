import type { Plugin, PluginApi } from "../../public";

async function robotsText(loupe: PluginApi): Promise<string> {
  const { literal, disallow = [], allow_only_index } = loupe.config() ?? {};
  const databases = allow_only_index ? loupe.databases.map((name) => loupe.urls.database(name)) : [];
  const paths = [disallow, databases].flat().map(String);
  const rules =
    typeof literal === "string"
      ? [literal.trimEnd()]
      : ["User-agent: *", ...(paths.length > 0 ? paths : ["/"]).map((path) => `Disallow: ${path}`)];
  const added = (await loupe.callHook("blockRobotsExtraLines")).flat().map(String);
  return `${[...rules, ...added].join("\n")}\n`;
}

export default {
  registerRoutes: ({ loupe }) => [
    { path: "/robots.txt", isPublic: true, handle: async () => new Response(await robotsText(loupe)) },
  ],
  publish: async ({ loupe, addFile }) => addFile("robots.txt", await robotsText(loupe)),
  /** Tells datasette-sitemap to leave the file to this plugin. */
  writesRobotsText: () => true,
} satisfies Plugin & { writesRobotsText(): boolean };
