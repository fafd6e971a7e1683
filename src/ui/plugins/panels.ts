import { html, nothing, type ReactiveControllerHost } from "lit";
import { sleep } from "../../common/sleep";
import { Href } from "../../core/addresses/href";
import type { Grid } from "../../core/pages/cells";
import type { EveryRow } from "../../core/table/rows";
import type { Panel } from "../../plugins/public";
import type { Contribution } from "../../plugins/registry";
import { LatestWork } from "../widgets/element";
import { currentHref, link, navigate } from "../navigation";
import { session } from "../session/session";
import { valuesOf, type Place } from "./cells";
import "./panels.css";

/** A plugin's panel may never say that it is done. */
const LONGEST_DRAWING_MS = 3000;

/** Settles once the panel is drawn, has failed, or has been waited for long enough. */
export async function drawPanel(
  { plugin, value }: Contribution<Panel>,
  ...into: Parameters<Panel["render"]>
): Promise<void> {
  const { registry } = session.running!.dispatcher;
  const drawn = registry.guard(plugin, `the panel ${value.label}`, () => value.render(...into));
  await Promise.race([drawn, sleep(LONGEST_DRAWING_MS)]);
}

export function offeredPanels(
  address: string,
  place: Place,
  { columns, rows }: Grid,
  everyRow: EveryRow,
): Promise<Contribution<Panel>[]> {
  const { dispatcher } = session.running!;
  const names = columns.map(({ name }) => name);
  return dispatcher.registry.items("aboveTablePanels", {
    ...place,
    ...everyRow,
    request: dispatcher.parse(address),
    columns: names,
    rows: rows.map(({ cells }) => valuesOf(names, cells)),
  });
}

/** The panels that plugins offer above some rows. The open one is named in the address, as `_panel`. */
export class Panels {
  /** Whether the open one is still at work, which the columns' pictures and the suggested facets wait for. */
  isDrawing = false;
  private offered: Contribution<Panel>[] = [];
  private href = new Href("/");
  private element: HTMLElement | undefined;
  private readonly work: LatestWork;

  constructor(private readonly host: ReactiveControllerHost) {
    this.work = new LatestWork(host);
  }

  /** Settles once the open one, if any, is drawn. */
  async load(address: string, place: Place, grid: Grid, everyRow: EveryRow): Promise<void> {
    const signal = this.work.begin();
    // A script may register a panel once the page is drawn.
    session.addEventListener("plugins", () => void this.load(address, place, grid, everyRow), { signal });
    const href = Href.parse(address);
    const offered = await offeredPanels(address, place, grid, everyRow);
    if (signal.aborted) return;
    const open = offered.find(({ value }) => value.id === href.get("_panel"));
    const element = open && this.elementFor(open.value, href);
    [this.offered, this.href, this.element] = [offered, href, element];
    const setDrawing = (isDrawing: boolean): void => {
      if (!signal.aborted) this.isDrawing = isDrawing;
      if (!isDrawing) element?.style.removeProperty("min-height");
      this.host.requestUpdate();
    };
    setDrawing(Boolean(open));
    if (!element?.isConnected) await this.host.updateComplete;
    if (!open || signal.aborted) return;
    await drawPanel(open, element!, signal);
    setDrawing(false);
  }

  private elementFor({ id, label, keepsElement }: Panel, { path }: Href): HTMLElement {
    const before = path === this.href.path && id === this.href.get("_panel") ? this.element : undefined;
    if (before && keepsElement) return before;
    const element = Object.assign(document.createElement("section"), {
      className: "panel",
      ariaLabel: label,
    });
    // A panel that is drawn again keeps its room meanwhile, or the rows under it would jump up and back.
    if (before) element.style.minHeight = `${before.offsetHeight}px`;
    return element;
  }

  tabs(): unknown {
    return this.offered.map(({ value: { id, label } }) => {
      const isOpen = this.href.get("_panel") === id;
      const toggled = (href: Href): Href => (isOpen ? href.without("_panel") : href.set("_panel", id));
      // The address bar is ahead of the page while that loads, and what the visitor last did must not be lost.
      const keepLatest = (event: MouseEvent): void => {
        const latest = Href.parse(currentHref());
        if (latest.path !== this.href.path || event.ctrlKey || event.metaKey || event.shiftKey) return;
        event.preventDefault();
        navigate(toggled(latest));
      };
      return html`<a
        class="button"
        href=${link(toggled(this.href))}
        @click=${keepLatest}
        aria-current=${isOpen ? "true" : nothing}
        >${label}</a
      >`;
    });
  }

  body(): unknown {
    return this.element ?? nothing;
  }
}
