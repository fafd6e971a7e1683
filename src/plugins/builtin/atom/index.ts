import type { Plugin } from "../../public";
import { feedAt, hasFeedColumns, publishFeeds } from "./feeds";

export default {
  registerOutputRenderer: ({ loupe }) => [
    {
      extension: "atom",
      canRender: ({ columns }) => hasFeedColumns(columns),
      render: async (context) =>
        new Response(await feedAt(context, loupe), {
          headers: { "content-type": "application/xml; charset=utf-8" },
        }),
    },
  ],
  publish: publishFeeds,
} satisfies Plugin;
