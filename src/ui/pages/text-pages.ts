import { html, type TemplateResult } from "lit";
import type { IntrospectionPage, SchemaPage } from "../../core/pages/load-page";
import "../stored/fetched-files";
import "../stored/stored-files";
import { link } from "../navigation";

export function introspectionPage({ name, json }: IntrospectionPage): TemplateResult {
  return html`<div class="page narrow">
    <header class="cluster">
      <h1>/-/${name}</h1>
      <a class="button push" href=${link(`/-/${name}.json`)}>JSON</a>
    </header>
    <pre class="code-block">${json}</pre>
  </div>`;
}

export function schemaPage({ schemas }: SchemaPage): TemplateResult {
  const sections = schemas
    .filter(({ schema }) => schema)
    .map(({ database, table, schema }) => {
      return html`<h2>${table ?? database}</h2>
        <pre class="code-block">${schema}</pre>`;
    });
  return html`<div class="page narrow">
    <h1>Schema</h1>
    ${sections}
  </div>`;
}

export function storagePage(): TemplateResult {
  return html`<div class="page narrow">
    <header class="stack">
      <h1>Stored in this browser</h1>
      <p class="soft">
        These stay on this device, and open with no network. A browser may clear them when its disk is nearly
        full.
      </p>
    </header>
    <loupe-stored-files full></loupe-stored-files>
    <loupe-fetched-files></loupe-fetched-files>
  </div>`;
}
