import { isCssIdentifier } from "../../core/formats/css-identifier";

let hashed: ((name: string) => string) | undefined;

/** Loads the hash that a name needs if it is no CSS identifier. With no names, it loads it for whichever may come. */
export async function prepareClasses(names?: string[]): Promise<void> {
  if (!names?.every(isCssIdentifier)) hashed ??= (await import("../../core/formats/css-class")).cssClass;
}

/** `cssClass`, for a name that has been prepared. */
export function classOf(name: string): string {
  return hashed?.(name) ?? name;
}
