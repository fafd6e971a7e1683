import type { PluginApi, Value } from "../../public";

/** Long enough for the rest of a page's rows to be drawn, so that they share a request. */
const GATHERING_MS = 30;
const NAME_FIELDS = ["display", "name", "username", "login"];

function nameOf(actor: Record<string, unknown> | undefined): string | undefined {
  return NAME_FIELDS.map((field) => actor?.[field]).find(
    (name): name is string => typeof name === "string" && name.trim() !== "",
  );
}

/** As a foreign key is shown: the name, then the id. */
function showName(cell: HTMLElement, name: string, id: string): void {
  const key = Object.assign(document.createElement("em"), { className: "key", textContent: id });
  cell.replaceChildren(name, " ", key);
}

/** Cells that show an id at once, and its actor's name when that arrives. */
export class ActorCells {
  /** Whether the page in view has any. */
  get areShowing(): boolean {
    return this.latest?.isConnected ?? false;
  }

  private latest: HTMLElement | undefined;
  private waiting: { id: string; cell: HTMLElement }[] = [];

  constructor(private readonly loupe: PluginApi) {}

  render(value: Value): HTMLElement | undefined {
    if (value === null || value === "" || value instanceof Uint8Array || typeof document === "undefined")
      return undefined;
    const id = String(value);
    const cell = (this.latest = Object.assign(document.createElement("span"), { textContent: id }));
    if (this.waiting.push({ id, cell }) === 1) setTimeout(() => void this.fill(), GATHERING_MS);
    return cell;
  }

  private async fill(): Promise<void> {
    const waiting = this.waiting.splice(0);
    const actors = await this.loupe.actorsFromIds([...new Set(waiting.map(({ id }) => id))]);
    for (const { id, cell } of waiting) {
      const name = nameOf(actors[id]);
      if (name !== undefined && name !== id) showName(cell, name, id);
    }
  }
}
