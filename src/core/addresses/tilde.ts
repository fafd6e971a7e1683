import { decodeText, encodeText } from "../../sqlite/text";
import { fromHex, toHex } from "../../sqlite/values";

/** Datasette's encoding of names and keys in a path: percent-encoding with `~`, and `+` for a space. */
export const tildeEncode = (text: string): string => escapeBytes(text, / |[^\w -]+/gu, "~");

/** Also undoes percent-encoding, which a browser adds to an address that was typed by hand. */
export const tildeDecode = (encoded: string): string => unescapeBytes(encoded, /(?:[~%][\da-f]{2})+/gi);

/** As URLSearchParams writes a name or a value, except that bytes which are not UTF-8 survive. */
export const formEncode = (text: string): string => escapeBytes(text, / |[^\w *.-]+/gu, "%");

export const formDecode = (encoded: string): string => unescapeBytes(encoded, /(?:%[\da-f]{2})+/gi);

function escapeBytes(text: string, unsafe: RegExp, mark: string): string {
  return text.replace(unsafe, (run) =>
    run === " " ? "+" : toHex(encodeText(run)).toUpperCase().replace(/../g, `${mark}$&`),
  );
}

function unescapeBytes(encoded: string, runs: RegExp): string {
  return encoded.replaceAll("+", " ").replace(runs, (run) => decodeText(fromHex(run.replace(/[~%]/g, ""))));
}
