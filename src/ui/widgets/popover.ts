import { html, type TemplateResult } from "lit";
import { link } from "../navigation";
import "./popover.css";

const MARGIN = 8;

/** Opens a popover under its anchor, inside the window, and moves the focus into it. */
export function showUnder(popover: HTMLElement, anchor: HTMLElement): void {
  anchor.focus();
  popover.showPopover();
  const { left, bottom } = anchor.getBoundingClientRect();
  popover.style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - popover.offsetWidth - MARGIN))}px`;
  popover.style.top = `${bottom + 4}px`;
  popover.style.maxHeight = `${Math.max(160, innerHeight - bottom - 4 - MARGIN)}px`;
  popover.querySelector<HTMLElement>("a, button")?.focus();
}

/** Arrow keys move among a menu's items. */
export function moveInMenu(event: KeyboardEvent): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const items = [
    ...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>("a, button, summary"),
  ].filter((item) => item.localName === "summary" || !item.closest("details:not([open])"));
  items.at((items.indexOf(document.activeElement as HTMLElement) + step) % items.length)?.focus();
}

export function closeMenu(event: Event): void {
  (event.currentTarget as HTMLElement).closest<HTMLElement>("[popover]")?.hidePopover();
}

export function menuLink(label: string, href: string): TemplateResult {
  return html`<a class="menu-item" href=${link(href)} @click=${closeMenu}>${label}</a>`;
}

/** A button, and the menu that it opens. */
export function menuButton(label: string, face: unknown, items: unknown): TemplateResult {
  const open = ({ currentTarget }: Event): void => {
    const button = currentTarget as HTMLElement;
    showUnder(button.nextElementSibling as HTMLElement, button);
  };
  return html`<button class="menu-button" aria-label=${label} aria-haspopup="dialog" @click=${open}>
      ${face}
    </button>
    <div class="menu" popover role="dialog" aria-label=${label} @keydown=${moveInMenu}>${items}</div>`;
}
