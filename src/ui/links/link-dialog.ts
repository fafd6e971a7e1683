import { html } from "lit";
import type { End } from "../../core/links/spelling";
import { session } from "../session/session";
import { errorBox } from "../widgets/notice";
import { openDialog } from "../widgets/open-dialog";
import "./link-form";

/** Asks where one column should lead. */
export async function openLinkDialog(from: Required<End>): Promise<void> {
  const { value, problem } = await (await session.whenOpen()).runner.call("linkOverview", [from.database]);
  const close = (): void => dialog.element.close();
  // Following a link to the repeats leaves this page.
  const onClick = ({ target }: Event): void => void (target instanceof HTMLAnchorElement && close());
  const body = problem
    ? errorBox(problem.message)
    : html`<p class="soft">
          ${value.tables.length > 1 ? "The other table's columns can then be shown, filtered and grouped by here." : "To link to another file, drop it on this page first."}
        </p>
        <loupe-link-form
          .tables=${value.tables}
          .database=${from.database}
          .from=${from}
          @linked=${close}
          @click=${onClick}
        ></loupe-link-form>`;
  const dialog = openDialog(`Link ${from.column} to another table`, body);
}
