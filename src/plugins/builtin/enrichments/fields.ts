import { html, nothing, type TemplateResult } from "lit";
import type { EnrichmentConfig, EnrichmentField } from "../../public";

function control(field: EnrichmentField, id: string, columns: string[]): TemplateResult {
  const { name, type = "text", required = false } = field;
  const initial = String(field.default ?? "");
  const helpId = field.help ? `${id}-help` : nothing;
  if (type === "textarea")
    return html`<textarea
      id=${id}
      name=${name}
      rows="4"
      spellcheck="false"
      aria-describedby=${helpId}
      ?required=${required}
      .defaultValue=${initial}
    ></textarea>`;
  if (type === "select" || type === "column") {
    const choices = type === "column" ? columns : (field.choices ?? []);
    return html`<select id=${id} name=${name} aria-describedby=${helpId} ?required=${required}>
      ${field.default === undefined ? html`<option value="">Choose…</option>` : nothing}
      ${choices.map((choice) => html`<option value=${choice} ?selected=${choice === initial}>${choice}</option>`)}
    </select>`;
  }
  return html`<input
    id=${id}
    name=${name}
    type=${type}
    step=${type === "number" ? "any" : nothing}
    value=${initial}
    autocomplete="off"
    autocapitalize="off"
    spellcheck="false"
    aria-describedby=${helpId}
    ?checked=${field.default === true}
    ?required=${required}
  />`;
}

export function drawFields(fields: EnrichmentField[], columns: string[]): TemplateResult[] {
  return fields.map((field, i) => {
    const id = `enrichment-field-${i}`;
    const parts = [html`<label for=${id}>${field.label}</label>`, control(field, id, columns)];
    return html`<div class="field">
      ${field.type === "checkbox" ? html`<div class="cluster">${parts.reverse()}</div>` : parts}
      ${field.help ? html`<small class="soft" id="${id}-help">${field.help}</small>` : nothing}
    </div>`;
  });
}

export function readFields(fields: EnrichmentField[], form: HTMLFormElement): EnrichmentConfig {
  const data = new FormData(form);
  const valueOf = ({ name, type }: EnrichmentField): EnrichmentConfig[string] => {
    const text = data.get(name) as string | null;
    if (type === "checkbox") return text !== null;
    return type === "number" ? (text ? Number(text) : null) : text;
  };
  return Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]));
}
