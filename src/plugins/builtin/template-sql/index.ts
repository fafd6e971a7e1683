import type { Plugin } from "../../public";

export default {
  async extraTemplateVars({ loupe, database, language }) {
    if (language === "jinja") return { sql: (await import("./sql")).sqlFunction(loupe, database) };
  },
} satisfies Plugin;
