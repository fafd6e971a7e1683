const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Datasette's encoding of names and keys in a path: percent-encoding with `~`, and `+` for a space. */
export function tildeEncode(text: string): string {
  return text.replace(/[^\w-]/gu, (character) => {
    if (character === " ") return "+";
    const codes = Array.from(encoder.encode(character), (byte) => byte.toString(16).padStart(2, "0"));
    return `~${codes.join("~").toUpperCase()}`;
  });
}

/** Also undoes percent-encoding, which a browser adds to an address that was typed by hand. */
export function tildeDecode(encoded: string): string {
  return encoded.replaceAll("+", " ").replace(/(?:[~%][\da-f]{2})+/gi, (run) => {
    const codes = run.slice(1).split(/[~%]/);
    return decoder.decode(Uint8Array.from(codes, (code) => parseInt(code, 16)));
  });
}
