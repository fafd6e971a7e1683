import { render } from "lit";
import { dialogBox } from "./dialog";

export interface OpenDialog {
  element: HTMLDialogElement;
  /** Puts another body in place of the one that it has. */
  draw(body: unknown): void;
}

/** A modal dialog that belongs to no page, and is gone once it is closed. */
export function openDialog(title: string, body: unknown): OpenDialog {
  const holder = document.body.appendChild(document.createElement("div"));
  const draw = (next: unknown): void =>
    void render(
      dialogBox(title, next, () => holder.remove()),
      holder,
    );
  draw(body);
  const element = holder.querySelector("dialog")!;
  element.showModal();
  // It is about the page that was showing, which Back may take away.
  addEventListener("popstate", () => element.close(), { once: true });
  return { element, draw };
}
