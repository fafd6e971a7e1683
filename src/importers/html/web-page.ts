/** The start of a whole page, as against a fragment. */
export const WEB_PAGE =
  /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)*<(!doctype\s+html|html|head|body|meta|script|title)\b/i;

export const NOT_THE_FILE =
  "It is an HTML web page, not a data file. Use the file's raw or direct download address.";
