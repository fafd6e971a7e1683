/** Only a web or mail address may become a link. */
export function isSafeUrl(url: string): boolean {
  return /^(https?:\/\/|mailto:)[^\s<>"]+$/i.test(url);
}

/** What Datasette would call an actor. */
export function actorName(actor: Record<string, unknown>): string {
  const name = ["display", "name", "username", "login", "id"]
    .map((key) => actor[key])
    .find((value) => value !== undefined && value !== null);
  return typeof name === "string" ? name : JSON.stringify(name ?? actor);
}
