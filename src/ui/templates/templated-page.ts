import { nothing, render, type LitElement } from "lit";
import { customElement, property } from "lit/decorators.js";
import { BUILT_IN_PLACE, PART } from "../../templates/renderer";
import { LightElement } from "../widgets/element";
import { applyLinks } from "./head-links";
import styles from "./templated-page.css?inline";

/** A page that a template made. */
export interface Templated {
  /** Two pages with the same key need not be drawn twice. */
  key: string;
  build(): DocumentFragment;
  title: string;
  bodyClasses: string[];
  links: HTMLLinkElement[];
}

/** What each part of the built-in page is put after. */
const PLACES: Record<string, string> = {
  rows: ".table-rows loupe-data-grid, table.record",
  description: ".page > header > .cluster:first-child, .page > header.cluster",
};

// Ahead of the site's own style sheets, which must win.
document.head.insertBefore(
  Object.assign(document.createElement("style"), { textContent: styles }),
  document.head.querySelector("link[data-extra]"),
);

/** A template's markup, with the built-in page inside it where it asks for that. */
@customElement("loupe-templated-page")
export class TemplatedPage extends LightElement {
  @property({ attribute: false }) templated!: Templated;
  /** The built-in page, as a Lit template. */
  @property({ attribute: false }) builtIn: unknown;
  private key: string | undefined;
  private fragment: DocumentFragment | undefined;
  private parts: Element[] = [];
  /** It outlives each rendering of the template, so the page in it keeps its state. */
  private readonly inner = Object.assign(document.createElement("div"), { className: "built-in-page" });

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    applyLinks([]);
  }

  override render(): unknown {
    applyLinks(this.templated.links);
    if (this.templated.key === this.key) return this.fragment;
    this.key = this.templated.key;
    const built = this.templated.build();
    for (const old of [...this.parts, this.inner]) old.remove();
    this.parts = [...built.querySelectorAll(`[${PART}]`)];
    for (const part of this.parts) part.remove();
    built.querySelector(`[${BUILT_IN_PLACE}]`)?.replaceWith(this.inner);
    return (this.fragment = built);
  }

  override updated(): void {
    render(this.inner.isConnected ? this.builtIn : nothing, this.inner);
    void this.placeParts();
  }

  private async placeParts(): Promise<void> {
    await (this.inner.firstElementChild as LitElement | null)?.updateComplete;
    for (const part of this.parts.filter(({ isConnected }) => !isConnected)) {
      const name = part.getAttribute(PART)!;
      if (Object.hasOwn(PLACES, name)) this.inner.querySelector(PLACES[name]!)?.after(part);
    }
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-templated-page": TemplatedPage;
  }
}
