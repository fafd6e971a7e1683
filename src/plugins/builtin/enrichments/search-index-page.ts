import { html, nothing } from "lit";
import { foldName } from "../../../common/fold-name";
import { notice, pathOf, tableLink, View, type Page } from "./page";
import { indexStatements, planIndex, type IndexPlan } from "./search-index";
import { requirePermission, type Column } from "./table";

function replacementWarning({ name, existing }: IndexPlan): unknown {
  if (!existing) return nothing;
  const triggers =
    existing.triggers.length > 0 ? ` and the triggers that use it (${existing.triggers.join(", ")})` : "";
  return notice(
    "warning",
    `This table already has the search index ${name}. A new one replaces it${triggers}.`,
  );
}

export const searchIndexPage: Page = async (place, { signal }) => {
  const { loupe, database, table } = place;
  const plan = await planIndex(place);
  const { existing } = plan;
  const isSuggested = ({ name, type }: Column): boolean =>
    existing ? existing.columns.includes(foldName(name)) : /char|clob|text/i.test(type);

  async function build(form: FormData): Promise<void> {
    const chosen = form.getAll("column") as string[];
    if (chosen.length === 0) throw new Error("Choose at least one column to search.");
    await requirePermission(place, "alter-table");
    await loupe.write(database, indexStatements(place, plan, chosen, form.has("stem")), { signal });
    if (!signal.aborted) loupe.navigate(pathOf(place));
    loupe.notify(`${table} now has a search index on ${chosen.join(", ")}.`);
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    void view.act("Building", () => build(form));
  }

  const view: View = new View(
    () =>
      html`<p>
          An index makes searching ${tableLink(place)} quick. It covers every row, and follows later changes.
        </p>
        ${replacementWarning(plan)}
        <form class="stack" @submit=${submit}>
          <fieldset class="enrichment-columns">
            <legend>Columns to search</legend>
            ${plan.columns.map(
              (column) =>
                html`<label
                  ><input
                    type="checkbox"
                    name="column"
                    value=${column.name}
                    ?checked=${isSuggested(column)}
                  />
                  ${column.name}</label
                >`,
            )}
          </fieldset>
          <label>
            <input type="checkbox" name="stem" ?checked=${existing?.isStemmed} />
            Match other forms of English words, so that “nest” finds “nesting”
          </label>
          ${plan.hasStableKey ? nothing : html`<p class="soft">This table has no integer primary key. If you VACUUM a downloaded copy, rebuild its index afterwards.</p>`}
          <div class="cluster">
            <button class="primary">${existing ? "Replace the index" : "Build the index"}</button>
            <a class="button plain" href=${loupe.urls.link(pathOf(place))}>Cancel</a>
            ${view.busyNote()}
          </div>
        </form>
        ${view.problemNotice()}`,
  );
  return { title: "Build a search index", content: view.draw() };
};
