import { html, nothing, type TemplateResult } from "lit";
import { Href } from "../../core/addresses/href";
import { reportPath, viewAlone } from "../../core/reports/address";
import { withView } from "../../core/reports/arrange";
import { viewsIn } from "../../core/reports/body";
import { link } from "../navigation";
import { formValues } from "../widgets/forms";
import { openDialog } from "../widgets/open-dialog";
import { noticeBox } from "../widgets/notice";
import { changed, findReport, keep, listReports, newReport, titleOf, type Report } from "./kept-reports";

/** Asks which report a view is for, and adds it there. */
export async function openAddDialog(href: Href, title: string): Promise<void> {
  const { here } = await listReports();
  // The one that was changed last, where the next view most likely belongs too.
  let chosen = here.findLast(({ saved }) => saved);

  const add = async (event: SubmitEvent): Promise<void> => {
    const values = formValues(event);
    (event.submitter as HTMLButtonElement | null)?.setAttribute("disabled", "");
    const report = chosen
      ? ((await findReport(chosen.name)) ?? chosen)
      : await newReport(values.report?.trim() || "Untitled report");
    const view = { title: values.title?.trim() ?? "", address: viewAlone(href).toString() };
    const { saved } = changed(report, { body: withView(report.config.body, view, "beside" in values) });
    dialog.draw(added(report, await keep(saved)));
    dialog.element.querySelector<HTMLElement>("a.primary")!.focus();
  };

  const added = (report: Report, warning: string | undefined): TemplateResult =>
    html`<p role="status">Added to <strong>${titleOf(report)}</strong>.</p>
      ${warning ? noticeBox({ level: "warning", text: warning }) : nothing}
      <div class="cluster" @click=${() => dialog.element.close()}>
        <a class="button primary" href=${link(new Href(reportPath(report.name), [["_edit", "1"]]))}
          >Edit the report</a
        >
        <button>Keep exploring</button>
      </div>`;

  const choose = ({ target }: Event): void => {
    chosen = here[(target as HTMLSelectElement).selectedIndex];
    dialog.draw(form());
  };
  const form = (): TemplateResult =>
    html`<form class="stack" @submit=${add}>
      <label class="field"
        >Title of this view <input name="title" autofocus autocomplete="off" value=${title}
      /></label>
      <label class="field" ?hidden=${here.length === 0}>
        Add it to
        <select @change=${choose}>
          ${here.map((report) => html`<option ?selected=${report === chosen}>${titleOf(report)}</option>`)}
          <option ?selected=${!chosen}>A new report</option>
        </select>
      </label>
      ${chosen ? nothing : html`<label class="field">Title of the new report <input name="report" autocomplete="off" placeholder="Untitled report" /></label>`}
      ${chosen && viewsIn(chosen.config.body).length > 0 ? html`<label class="cluster"><input type="checkbox" name="beside" /> Put it beside the last view</label>` : nothing}
      <div><button class="primary">Add</button></div>
    </form>`;

  const dialog = openDialog("Add to a report", form());
}
