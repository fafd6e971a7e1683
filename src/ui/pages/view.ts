import type { TemplateResult } from "lit";
import type { Href } from "../../core/addresses/href";
import type { Page } from "../../core/pages/load-page";
import type { ErrorPage } from "./error-page";
import type { FilePage } from "./file-page";

/** All that the main area can show. */
export type View =
  | Page
  | FilePage
  | ErrorPage
  | { kind: "start" | "storage" | "publish" | "logout" }
  | { kind: "report" | "embed"; title: string; drawn: TemplateResult }
  | { kind: "login"; href: Href }
  | { kind: "custom"; title: string; content: Node | string };
