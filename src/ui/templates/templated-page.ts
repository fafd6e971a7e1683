import { nothing, render, type LitElement } from "lit";
import { customElement, property } from "lit/decorators.js";
import { SCRIPT_PLACE, type OwnScript } from "../../templates/own-scripts";
import { BUILT_IN_PLACE, PART } from "../../templates/renderer";
import { LightElement } from "../widgets/element";
import { applyLinks } from "./head-links";
import type { Placed } from "./run-scripts";
import styles from "../../templates/templated-page.css?inline";

/** A page that a template made. */
export interface Templated {
  /** Two pages with the same key need not be drawn twice. */
  key: string;
  build(): DocumentFragment;
  title: string;
  bodyClasses: string[];
  links: HTMLLinkElement[];
  /** By the number of each one's place in the markup. One that must not run is undefined. */
  scripts: (OwnScript | undefined)[];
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
  /** The scripts of this visit that have yet to run. */
  private unrun: Placed[] = [];
  private visit = new AbortController();
  /** It outlives each rendering of the template, so the page in it keeps its state. */
  private readonly inner = Object.assign(document.createElement("div"), { className: "built-in-page" });

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.visit.abort();
    applyLinks([]);
  }

  /** Runs the template's own scripts, once for each visit. */
  async runScripts(): Promise<void> {
    const [placed, { signal }] = [this.unrun.splice(0), this.visit];
    if (placed.length > 0) await (await import("./run-scripts")).runScripts(placed, signal);
  }

  override render(): unknown {
    applyLinks(this.templated.links);
    if (this.templated.key === this.key) return this.fragment;
    this.key = this.templated.key;
    this.visit.abort();
    this.visit = new AbortController();
    const built = this.templated.build();
    this.unrun = this.templated.scripts.flatMap((script, i): Placed[] => {
      const place = built.querySelector(`template[${SCRIPT_PLACE}="${i}"]`);
      return script && place ? [[place, script]] : [];
    });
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
