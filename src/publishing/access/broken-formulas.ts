import { tablePath } from "../../core/addresses/href";
import type { Config } from "../../core/config/schema";
import type { Instance } from "../../core/databases/instance";
import { attempt } from "../../core/errors";
import { askedAt } from "../../core/requests/asked";
import { UNATTENDED } from "../../core/requests/job";
import { Request } from "../../core/requests/request";
import { select } from "../../core/table/selection";

/**
 * The config without the formulas that an audience's copies cannot work out, such as one that reads a table which is
 * not in them. Its text would tell of that table, and the visitor would get only a warning.
 */
export async function withoutBrokenFormulas(
  given: Config,
  instance: Instance,
  onDropped: (text: string) => void,
): Promise<Config> {
  const config = structuredClone(given);
  for (const [database, { tables = {} }] of Object.entries(config.databases ?? {})) {
    for (const [table, { formulas }] of Object.entries(tables)) {
      if (!formulas) continue;
      const request = new Request(instance, askedAt(tablePath(database, table)), UNATTENDED);
      const fields = (await attempt(() => select(request))).value?.table.fields;
      for (const name of Object.keys(formulas)) {
        if (!fields || fields.some((field) => field.name === name)) continue;
        delete formulas[name];
        onDropped(
          `The formula ${name} of ${database}/${table} was left out, since it has a mistake or reads a table that is not published.`,
        );
      }
    }
  }
  return config;
}
