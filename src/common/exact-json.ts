/** As `JSON.parse`, but an integer that a number would round is a bigint, where the engine shows its digits. */
export function parseExactJson(
  text: string,
  revive = (_key: string, value: unknown): unknown => value,
): unknown {
  return JSON.parse(text, (key, value: unknown, context?: { source?: string }) => {
    const isRounded =
      typeof value === "number" && !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source ?? "");
    return revive(key, isRounded ? BigInt(context!.source!) : value);
  });
}
