import type { Content } from "../../plugins/public";
import { session } from "../session/session";

/** What a plugin gave, ready to show. HTML fills its place once the sanitiser has loaded. */
export function toNode(content: Content): Node | string {
  if (content instanceof Node) return content;
  if (typeof content !== "object") return String(content);
  const place = document.createElement("div");
  place.className = "plugin-html";
  const mayLoad = (url: string): boolean => session.running?.dispatcher.contacts.mayContact(url) ?? false;
  void import("../widgets/safe-html").then(({ sanitize }) =>
    place.append(sanitize(String(content.html), { trusted: true, mayLoad })),
  );
  return place;
}
