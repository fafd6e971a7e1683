import { createScanner } from "jsonc-parser/lib/esm/main.js";
import { JSON_FENCE } from "../recognise";

export interface Relaxed {
  text: string;
  notes: string[];
}

/** Plain JSON, with its lines where they were, from JSON in a Markdown fence or with comments. */
export function relax(whole: string): Relaxed {
  const notes: string[] = [];
  let text = whole;
  const fence = JSON_FENCE.exec(text);
  if (fence) {
    const start = fence.index + fence[0].length;
    const length = text.slice(start).search(new RegExp(`^ {0,3}${fence[1]}|${fence[1]}\\s*$(?![^])`, "m"));
    const end = length < 0 ? text.length : start + length;
    const others = JSON_FENCE.test(text.slice(end + fence[1]!.length)) ? "first " : "";
    notes.push(`Took the JSON from the ${others}Markdown code block, and left out the rest.`);
    text = linesOnly(text.slice(0, start)) + text.slice(start, end);
  }

  const parts: string[] = [];
  const scanner = createScanner(text, false);
  let copied = 0;
  let comma = -1;
  let hasComments = false;
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    const first = text[start]!;
    if (first <= " ") continue;
    const isComment = first === "/" && end - start > 1;
    if (isComment || first === ",") {
      parts.push(text.slice(copied, start), isComment ? ` ${linesOnly(text.slice(start, end))}` : ",");
      copied = end;
    }
    hasComments ||= isComment;
    if (isComment) continue;
    // Those who write comments leave a comma after the last item too.
    if (comma >= 0 && (first === "]" || first === "}")) parts[comma] = "";
    comma = first === "," ? parts.length - 1 : -1;
  }
  if (hasComments) notes.push("Left out the comments.");
  return { text: parts.join("") + text.slice(copied), notes };
}

function linesOnly(text: string): string {
  return text.replace(/[^\n]+/g, "");
}
