import type { Plugin } from "../../public";

/** Importing it again would wait for the page's next frame. */
let panel: typeof import("./panel") | undefined;

export default {
  aboveTablePanels: (context) =>
    // These two cannot be subqueries.
    /^\s*(explain|pragma)\b/i.test(context.sql)
      ? []
      : [
          {
            id: "chart",
            label: "Chart",
            keepsElement: true,
            render: async (element, signal, inset) =>
              (panel ??= await import("./panel")).showChart(element, context, signal, inset),
          },
        ],
} satisfies Plugin;
