import { importFiles } from "../../importers/import-files";
import { doubtsOf, sourceName } from "../../importers/reports";
import { choicesByTable } from "../../sources/address";
import { importInputs, type FileToImport } from "../../sources/files/import-inputs";
import { engines } from "../package-files";
import { progress, say, warn } from "../terminal";

/** Makes one database of the files, and says how they were read. @param reads As `TABLE.KEY=VALUE`. */
export async function importAll(files: FileToImport[], reads: string[]): Promise<Blob> {
  const choices = choicesByTable(reads.map(parseRead));
  const inputs = (await importInputs(files, choices)).map(({ input }) => input);
  const tables = inputs.map(({ table }) => table);
  for (const table of choices.keys()) {
    if (!tables.includes(table)) warn(`--read names ${table}, which is none of ${tables.join(", ")}.`);
  }
  const { database, reports } = await importFiles(inputs, engines(), ({ fileName, fraction }) =>
    progress(`Importing ${fileName}`, fraction),
  );
  for (const report of reports) {
    const name = sourceName(report);
    if (report.error) throw new Error(`Could not open ${name}. ${report.error}`);
    for (const note of report.notes) say(`${name}: ${note}`);
    for (const { doubt, key, options } of doubtsOf(report)) {
      const read = (value: string): string => `--read ${forShell(`${report.table}.${key}=${value}`)}`;
      const offered = options.filter((option) => option.outcome);
      const ways = offered
        .map(
          ({ value, outcome }) =>
            `${read(value)} (${outcome!.replace(/^./, (first) => first.toLowerCase())})`,
        )
        .join(" or ");
      const all = `--read ${forShell(`${report.table}.${key}`)}=${options.map(({ value }) => value).join("|")}`;
      warn(`${name}: ${doubt} To choose, pass ${ways || all}`);
    }
  }
  return database!;
}

function parseRead(read: string): [name: string, value: string] {
  // A column's name may hold an equals sign, and so may the key of a JSON list.
  const [, name, value] =
    /^([^.]*\.(?:column|century)(?:-\d+)?\..*)=(.*)$/s.exec(read) ??
    /^(.*\.\w[\w-]*)=(.*)$/s.exec(read) ??
    [];
  if (name === undefined) throw new Error(`--read takes TABLE.KEY=VALUE, not ${read}.`);
  return [name, value!];
}

function forShell(word: string): string {
  return /^[\w.=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
