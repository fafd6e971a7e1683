import type { Plugin } from "../../public";

export default {
  aboveTablePanels: (context) =>
    // These two cannot be subqueries.
    /^\s*(explain|pragma)\b/i.test(context.sql)
      ? []
      : [
          {
            id: "chart",
            label: "Chart",
            render: async (element, signal, inset) =>
              (await import("./panel")).showChart(element, context, signal, inset),
          },
        ],
} satisfies Plugin;
