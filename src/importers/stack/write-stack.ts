import { stackedName } from "../../common/alike-columns";
import { Job } from "../job";
import { checkLimit } from "../limits";
import type { Conventions } from "../reading/conventions";
import { TableReading, type TableToRead } from "../reading/table-reading";
import { ValueColumn, type Value } from "../table/column";
import { columnNames } from "../table/names";
import type { Layer, StackingJob } from "../table/stacking-job";
import { writeTable } from "../table/write-table";
import type { OnProgress } from "../text/text-file";
import { excerpt, excerpts } from "../wording";

const SOURCE_COLUMN = "source_file";
/** The choices that hold for a whole stack, whichever of its files they are made for. */
const SHARED_CHOICE = /^(?:(?:column|century)\..*|cells|decimal|dates|missing|century)$/s;

const readingOf = ({ source }: Layer): TableReading<Value> => source.reading as TableReading<Value>;

/**
 * Makes one table of the layers. It is read as if it were one file, so that each column has one type and one reading.
 * The first layer's report says how, and every layer's lists the table.
 */
export async function writeStack(
  layers: Layer[],
  onProgress: (fraction: number, rows: number) => void,
): Promise<void> {
  const [{ job: first, stack: name }] = layers as [Layer];
  const jobs = [...new Set(layers.map(({ job }) => job))];
  const promised = first.promisedTables.filter((table) => !jobs.some(({ input }) => input.table === table));
  const input = { ...first.input, table: name, choices: sharedChoices(jobs) };
  const job = new Job(input, first.database, promised, onProgress);
  const { headings, positions } = matchColumns(layers);
  checkLimit("columns", headings.length);

  const conventions = sharedConventions(layers.map((layer) => readingOf(layer).table.conventions));
  const newLiteralColumn = literalColumns(layers, job);
  // A delimited file has no NULL, so a cell that it lacks is a blank one.
  const blank = first.report.format === "csv" && isOneFormat(layers) ? "" : null;
  const labels = labelsOf(layers);
  async function* read(progress: OnProgress): AsyncGenerator<Value[][], void> {
    for (const [done, { job: own, source, notePrefix }] of layers.entries()) {
      // What it notes again must read as it did the first time.
      own.notePrefix = notePrefix;
      for await (const batch of source.read((fraction) => progress((done + fraction) / layers.length)))
        yield batch.map((row) => [
          ...positions[done]!.map((position) => row[position] ?? blank),
          labels[done],
        ]);
    }
  }
  const reading = new TableReading(job, { name, headings, conventions, newLiteralColumn });
  await writeTable(job, { name, headings, reading, read });
  job.noteUnusedColumnAnswers();
  report(job, layers, jobs);
  layers.forEach(({ job: own, notePrefix }, i) => {
    const lacking = headings.filter((_, column) => positions[i]![column] === -1);
    own.notePrefix = notePrefix;
    if (lacking.length > 0)
      own.note(`It lacks ${excerpts(lacking)}, so its rows are blank there in ${name}.`);
  });
}

/** For each layer and each column of the stack, where the layer has that column, or -1. */
function matchColumns(layers: Layer[]): { headings: string[]; positions: number[][] } {
  const ownNames = layers.map((layer) => {
    const { headings, dropsBlankColumns } = layer.source;
    const { columns } = readingOf(layer);
    const given = Array.from(
      { length: Math.max(columns.length, headings.length) },
      (_, i) => headings[i] ?? "",
    );
    // Two headings of one file may differ only by what stacking ignores, and both must be kept.
    const keys = columnNames(given.map(stackedName));
    return columnNames(given).flatMap((name, position) =>
      dropsBlankColumns && !given[position] && columns[position]?.isEmpty !== false
        ? []
        : { name, key: keys[position]!, position },
    );
  });
  const union = new Map<string, string>();
  for (const { key, name } of ownNames.flat()) if (!union.has(key)) union.set(key, name);
  return {
    headings: columnNames([...union.values(), SOURCE_COLUMN]),
    positions: ownNames.map((own) => {
      const byKey = new Map(own.map(({ key, position }) => [key, position]));
      return [...union.keys()].map((key) => byKey.get(key) ?? -1);
    }),
  };
}

function labelsOf(layers: Layer[]): string[] {
  const labels = layers.map(({ job: { report }, source }) => {
    const file = report.member ?? report.fileName;
    return source.partNumber ? `${file}: ${source.name}` : file;
  });
  return labels.map((label, i) =>
    labels.indexOf(label) === labels.lastIndexOf(label) ? label : `${label} (${layers[i]!.job.input.table})`,
  );
}

/** The first file's choice holds. One that it overrules is noted. */
function sharedChoices(jobs: StackingJob[]): Record<string, string> {
  const shared = new Map<string, { value: string; fileName: string }>();
  for (const job of jobs) {
    job.notePrefix = "";
    for (const [key, value] of Object.entries(job.input.choices)) {
      if (!SHARED_CHOICE.test(key) || value === "auto") continue;
      const earlier = shared.get(key);
      if (!earlier) shared.set(key, { value, fileName: job.report.fileName });
      else if (earlier.value !== value)
        job.note(
          `Ignored ${excerpt(`${key}=${value}`)}: stacked files are read one way, and ${earlier.fileName} has ${excerpt(earlier.value)}.`,
        );
    }
  }
  return Object.fromEntries([...shared].map(([key, { value }]) => [key, value]));
}

function sharedConventions(all: Conventions[]): Conventions {
  const firstGiven = <Key extends keyof Conventions>(key: Key): Conventions[Key] | undefined =>
    all.find((one) => one[key] !== undefined)?.[key];
  const { form } = all[0]!;
  // A Parquet file is literal by nature, and any other only by choice.
  const others = all.filter((one) => one.form !== "parquet");
  return {
    form: all.every((one) => one.form === form) ? form : "other-delimiter",
    isLiteral: others.length === 0 || others.some(({ isLiteral }) => isLiteral),
    mark: firstGiven("mark"),
    order: firstGiven("order"),
    firstYear: firstGiven("firstYear"),
    readsMarkers: all.every(({ readsMarkers }) => readsMarkers),
    areMarkersChosen: all.some(({ areMarkersChosen }) => areMarkersChosen),
  };
}

const isOneFormat = (layers: Layer[]): boolean =>
  new Set(layers.map(({ job }) => job.report.format)).size === 1;

function literalColumns(layers: Layer[], job: Job): TableToRead<Value>["newLiteralColumn"] {
  if (!isOneFormat(layers) || layers[0]!.job.report.format !== "csv") return () => new ValueColumn(job);
  return layers.map((layer) => readingOf(layer).table).find((table) => table.newLiteralColumn)
    ?.newLiteralColumn;
}

function report(stack: Job, layers: Layer[], jobs: StackingJob[]): void {
  const { tables, choices, notes } = stack.report;
  const { readings, proofs, ...table } = tables[0]!;
  for (const job of jobs) {
    const own = layers.filter((layer) => layer.job === job);
    job.report.tables.push({
      ...table,
      ...(job === jobs[0] && { readings, proofs }),
      rows: own.reduce((sum, { rows }) => sum + rows, 0),
      stackedBy: own.map(({ key }) => key),
    });
  }
  jobs[0]!.report.choices.push(...choices);
  jobs[0]!.report.notes.push(...notes);
}
