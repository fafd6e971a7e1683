import type { Plugin } from "../../public";
import { readMarkup } from "./markup";
import { quotePlus } from "./quote-plus";
import { renderMarkup } from "./render";

export default {
  prepareConnection: ({ addFunction }) => addFunction("urllib_quote_plus", quotePlus),
  renderCell({ value, loupe }) {
    const markup = readMarkup(value, loupe.urls.base);
    return markup && renderMarkup(markup, loupe);
  },
} satisfies Plugin;
