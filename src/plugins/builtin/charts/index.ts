import type { Plugin } from "../../public";

/** Importing it again would wait for the page's next frame. */
let panel: typeof import("./panel") | undefined;

export const loadChartPanel = async (): Promise<typeof import("./panel")> =>
  (panel ??= await import("./panel"));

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
              (panel ?? (await loadChartPanel())).showChart(element, context, signal, inset),
          },
        ],
} satisfies Plugin;
