import { nothing, render } from "lit";
import { customElement, property } from "lit/decorators.js";
import { LightElement } from "../components/element";
import { BUILT_IN_PLACE, type Templated } from "./templates";

/** A template's markup, with the built-in page inside it where it says `{% page %}`. */
@customElement("loupe-templated-page")
export class TemplatedPage extends LightElement {
  @property({ attribute: false }) templated!: Templated;
  /** The built-in page, as a Lit template. */
  @property({ attribute: false }) builtIn: unknown;
  private markup: string | undefined;
  private fragment: DocumentFragment | undefined;
  /** It outlives each rendering of the template, so the page in it keeps its state. */
  private readonly inner = Object.assign(document.createElement("div"), { className: "built-in-page" });

  override render(): unknown {
    if (this.templated.markup === this.markup) return this.fragment;
    this.markup = this.templated.markup;
    const built = this.templated.build();
    this.inner.remove();
    built.querySelector(`[${BUILT_IN_PLACE}]`)?.replaceWith(this.inner);
    return (this.fragment = built);
  }

  override updated(): void {
    render(this.inner.isConnected ? this.builtIn : nothing, this.inner);
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-templated-page": TemplatedPage;
  }
}
