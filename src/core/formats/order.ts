/** Orders by each key in turn as Python does, with capitals first. Datasette's JSON lists things so. */
export function byBytes<Key extends string>(
  ...keys: Key[]
): <Item extends Record<Key, unknown>>(a: Item, b: Item) => number {
  return (a, b) => {
    const key = keys.find((one) => a[one] !== b[one]);
    return key === undefined ? 0 : String(a[key]) < String(b[key]) ? -1 : 1;
  };
}
