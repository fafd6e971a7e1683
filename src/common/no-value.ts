/** What the page calls a missing value, wherever it shows one. */
export const NO_VALUE = "NULL";
/** And text with nothing in it, where a label cannot be left blank. */
export const EMPTY_TEXT = "(empty)";
