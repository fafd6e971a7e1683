import { html, type TemplateResult } from "lit";
import { keptReportsSection } from "../reports/report-list";
import { formValues } from "../widgets/forms";
import { filePicker } from "../opening/file-picker";
import { icon } from "../widgets/icons";
import "../stored/stored-files";
import { navigate, searchWith } from "../navigation";
import "./start-page.css";

const SAMPLE_SEARCH = "?url=sample/birds.db&metadata=sample/birds.json";

function openUrl(event: Event): void {
  const { url = "" } = formValues(event);
  const search = searchWith((params) => {
    for (const name of ["url", "csv", "json", "parquet", "sql"]) params.delete(name);
    params.set("url", url.trim());
  });
  navigate("/", { search });
}

export function startPage(): TemplateResult {
  return html`<div class="page narrow start">
    <header class="stack">
      <h1>Look into any dataset, right here</h1>
      <p class="soft">
        Loupe lets you browse, filter, facet, search and query a SQLite database or a data file. It all
        happens in your browser: nothing is uploaded, and you need no SQL.
      </p>
    </header>
    <div class="drop-zone stack">
      <h2>Drop a file anywhere on this page</h2>
      <p class="soft">
        SQLite, CSV, TSV, JSON, Parquet, Excel, ODS, HTML or SQL, zipped or not. You can drop a folder too, or
        paste cells from a spreadsheet.
      </p>
      <div class="cluster">
        ${filePicker(html`${icon("open")}Choose a file`, "primary")}
        <a class="button" href="${SAMPLE_SEARCH}#/birds">Try the sample</a>
      </div>
    </div>
    <form class="open-url" @submit=${openUrl}>
      <label for="source-url">Or open a link</label>
      <input id="source-url" name="url" inputmode="url" required placeholder="https://example.com/data.db" />
      <button>Open</button>
    </form>
    ${keptReportsSection()}
    <loupe-stored-files></loupe-stored-files>
  </div>`;
}
