import type { Plugin } from "../../public";
import { findPositionColumns } from "./detect";

export default {
  aboveTablePanels(context) {
    const config = context.loupe.config(context) ?? {};
    const columns = findPositionColumns(context, config);
    if (!columns) return [];
    return [
      {
        id: "map",
        label: "Map",
        render: async (element, signal, inset) =>
          (await import("./panel")).showMap(
            element,
            { ...context, config, positionColumns: columns, styling: {} },
            signal,
            inset !== undefined,
          ),
      },
    ];
  },
} satisfies Plugin;
