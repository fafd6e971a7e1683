import type { PluginApi, Statement } from "./api";
import type { Later, Values } from "./content";

/** One control of an enrichment's form. A `column` field chooses among the table's columns. */
export interface EnrichmentField {
  name: string;
  label: string;
  /** `text` unless given. */
  type?: "text" | "textarea" | "number" | "checkbox" | "select" | "column";
  help?: string;
  default?: string | number | boolean;
  required?: boolean;
  /** For `select`. */
  choices?: string[];
}

/** The form's values, by field name. An empty number is null. It is stored with the job. */
export type EnrichmentConfig = Record<string, string | number | boolean | null>;

export interface EnrichmentContext {
  /** Its `write` is refused: changes are returned, so that they are stored together with the progress. */
  loupe: PluginApi;
  database: string;
  table: string;
  config: EnrichmentConfig;
}

export interface EnrichmentBatch extends EnrichmentContext {
  rows: Values[];
  isPreview: boolean;
  /** Aborts when the job is paused or cancelled. */
  signal: AbortSignal;
}

export interface OutputColumn {
  name: string;
  /** For a column that has to be added. `text` unless given. */
  type?: "text" | "integer" | "real" | "blob";
}

/** What becomes of one row. Null leaves it as it is. */
export type RowOutcome = { values?: Values; statements?: Statement[] } | { error: string } | null;

/** docs/plugins.md has an example. */
export interface Enrichment {
  name: string;
  /** Names it in addresses and stored jobs: letters, digits, `-` and `_`. */
  slug: string;
  description?: string;
  /** 100 unless given. */
  batchSize?: number;
  fields?: EnrichmentField[];
  /** The columns that it fills, which are added if they are missing. Throwing refuses the form, with that message. */
  outputColumns?(context: EnrichmentContext): Later<OutputColumn[]>;
  /** The web addresses that it sends data to. Nothing runs until the visitor has agreed to their hosts. */
  contacts?(context: EnrichmentContext): Later<string[]>;
  /** Called once for each job. Its statements are part of the write that starts the job. */
  initialize?(context: EnrichmentContext): Later<Statement[] | undefined | void>;
  /** Gives one outcome for each row, in order. Throwing fails them all. */
  enrichBatch(batch: EnrichmentBatch): Later<RowOutcome[]>;
}
