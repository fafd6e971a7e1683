import { foldName } from "../../common/fold-name";
import type { ImportInput } from "../types";

/** The folded names of the stacks that a file's choices put it, or its sheets, into. */
export function stacksNamedIn({ choices }: Pick<ImportInput, "choices">): string[] {
  return Object.entries(choices).flatMap(([key, name]) =>
    isStackChoice(key) && name.trim() !== "" ? foldName(name.trim()) : [],
  );
}

export const isStackChoice = (key: string): boolean => /^into(-\d+)?$/.test(key);
