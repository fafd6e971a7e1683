export type Actor = Record<string, unknown> | null;

/** One of Datasette's `allow` blocks. */
export type Allow = boolean | Record<string, unknown>;

/** An actor matches if any one key does. Either side may give a list, and `"*"` takes any value. */
export function matchesAllow(actor: Actor, allow: Allow): boolean {
  if (typeof allow === "boolean") return allow;
  if (actor === null) return allow.unauthenticated === true;
  return Object.entries(allow).some(([key, wanted]) => {
    if (!Object.hasOwn(actor, key)) return false;
    return (
      wanted === "*" || [actor[key]].flat().some((value) => value !== null && [wanted].flat().includes(value))
    );
  });
}
