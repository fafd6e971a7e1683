/** The text of a metadata or config file, in whichever encoding it was saved. */
export async function configText(
  blob: Blob,
  name: string,
  warn: (text: string) => void = () => undefined,
): Promise<string> {
  // The YAML parser takes no CR alone for the end of a line.
  return (await decode(blob, name, warn)).replace(/\r(?!\n)/g, "\n");
}

async function decode(blob: Blob, name: string, warn: (text: string) => void): Promise<string> {
  const asUtf8 = await blob.text();
  if (!/[\0\ufffd]/.test(asUtf8)) return asUtf8;
  const { decodeWhole } = await import("../../importers/text/open-text");
  const { text, doubt } = await decodeWhole(blob).catch((error: Error) => {
    warn(`${name}: ${error.message}`);
    return { text: asUtf8, doubt: undefined };
  });
  if (doubt) warn(`${name}: ${doubt} If that is wrong, save it as UTF-8.`);
  return text;
}
