import { html, nothing, type TemplateResult } from "lit";
import { customElement } from "lit/decorators.js";
import { stackedName } from "../../common/alike-columns";
import { plural } from "../../common/counts";
import { foldName } from "../../common/fold-name";
import { databasePath, Href, tablePath } from "../../core/addresses/href";
import { linkText, parseLink, type End } from "../../core/links/spelling";
import { choiceParameter } from "../../sources/address";
import { shownOf } from "../../sources/open-database";
import { currentHref, navigate, onNavigation, searchWith } from "../navigation";
import { session } from "../session/session";
import { SessionElement } from "../widgets/element";
import { formValues } from "../widgets/forms";
import { noticeAround } from "../widgets/notice";
import { stackables, stackOffers, type Stackable, type StackOffer } from "./stack-offers";
import "./stack-notices.css";

const MOST_NAMED = 4;

const dismissed = new Set<string>();

onNavigation(() => document.querySelector("loupe-stack-notices")?.requestUpdate());

/** @param name Empty to separate them. A working copy remembers its choices, so one is undone by saying so. */
async function moveInto(name: string, tables: Stackable[], database: string): Promise<void> {
  const search = searchWith((params) => {
    if (name !== "") moveLinks(params, name, tables, database);
    for (const [table, key] of tables.flatMap(({ choices }) => choices))
      params.set(choiceParameter(table, key), name);
  });
  const list = databasePath(database);
  navigate(list, { search });
  await session.whenOpen();
  // Where that would replace edits, there is no such table until the visitor has agreed.
  const isMade = session.opened.reports.some(({ tables }) => tables.some((table) => table.name === name));
  if (isMade && location.search === search && currentHref() === list)
    navigate(tablePath(database, name), { replace: true });
}

/** The tables' own names are about to go, so their links pass to the stack. */
function moveLinks(params: URLSearchParams, stack: string, tables: Stackable[], database: string): void {
  const moved = (end: End): End =>
    (end.database ?? database) === database &&
    tables.some(({ name }) => foldName(name) === foldName(end.table))
      ? { ...end, table: stack }
      : end;
  const texts = params.getAll("link").map((text) => {
    const link = parseLink(text);
    return link ? linkText({ from: moved(link.from), to: moved(link.to) }) : text;
  });
  params.delete("link");
  for (const text of new Set(texts)) params.append("link", text);
}

function namesOf(tables: Stackable[]): string {
  const names = tables.map(({ name }) => name);
  const listed =
    names.length > MOST_NAMED
      ? [...names.slice(0, MOST_NAMED - 1), `${names.length - MOST_NAMED + 1} more`]
      : names;
  return `${listed.slice(0, -1).join(", ")} and ${listed.at(-1)}`;
}

/** Offers to make one table of those with the same columns, and says what a stack is made of. */
@customElement("loupe-stack-notices")
export class StackNotices extends SessionElement {
  override render(): unknown {
    const { databases, reports } = session.opened;
    const dataset = databases.find((one) => shownOf(one)?.madeFrom);
    const { path, pairs } = Href.parse(currentHref());
    if (!dataset || pairs.length > 0 || dataset.news?.heldBack.length) return nothing;
    const database = dataset.source.name;
    const isHere = ({ name }: Stackable): boolean => path === tablePath(database, name);
    const isList = path === "/" || path === databasePath(database);
    const offers = stackOffers(reports).filter(({ tables }) => isList || tables.some(isHere));
    const stack = stackables(reports).find((table) => table.isStack && isHere(table));
    return [
      stack ? this.stackLine(stack, database) : nothing,
      offers.map((offer) => this.offer(offer, database)),
    ];
  }

  private offer({ tables, name }: StackOffer, database: string): unknown {
    const submit = (event: Event): void => void moveInto(formValues(event).name!.trim(), tables, database);
    const isSame = tables.every(({ columns }) => spelled(columns) === spelled(tables[0]!.columns));
    return this.box(
      namesOf(tables),
      html`<form class="cluster" @submit=${submit}>
        <p>${namesOf(tables)} have ${isSame ? "the same" : "nearly the same"} columns.</p>
        <label
          >Make them one table called <input name="name" required pattern=".*\\S.*" size="12" .value=${name}
        /></label>
        <button>Stack them</button>
      </form>`,
    );
  }

  private stackLine(stack: Stackable, database: string): unknown {
    const { name, choices } = stack;
    const hasSheets = choices.some(([, key]) => key !== "into");
    return this.box(
      name,
      html`<div class="cluster">
        <p>
          ${name} stacks ${plural(choices.length, hasSheets ? "sheet" : "file")}. Its last column says which
          each row is from.
        </p>
        <button @click=${() => moveInto("", [stack], database)}>Separate them</button>
      </div>`,
    );
  }

  private box(id: string, body: TemplateResult): unknown {
    if (dismissed.has(id)) return nothing;
    return noticeAround("info", body, () => (dismissed.add(id), this.requestUpdate()));
  }
}

const spelled = (columns: string[]): string => JSON.stringify(columns.map(stackedName).sort());

declare global {
  interface HTMLElementTagNameMap {
    "loupe-stack-notices": StackNotices;
  }
}
