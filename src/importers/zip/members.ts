import { isGzip, readBytes } from "../bytes";
import type { Job } from "../job";
import { NOT_A_FORMAT } from "../recognise";
import { Refusal } from "../refusal";
import type { Format, ImportInput, ImportReport, ZipMember } from "../types";
import { gunzip } from "../unpacking/gunzip";
import { excerpts } from "../wording";
import { documentKind } from "./contents";
import { readDirectory } from "./directory";
import { extract } from "./extract";

/** Makes a file in a zip the job's input, in the zip's place. */
export async function takeMember({ input, report }: Job, { entry, name }: ZipMember): Promise<void> {
  report.member = entry.path;
  const blob = await extract(input.blob, entry);
  input.blob = isGzip(await readBytes(blob, 0, 3)) ? await gunzip(blob, {}, name) : blob;
  input.fileName = name;
}

/** For a zip in which no data file was found. */
export async function workbookFormat(zip: Blob): Promise<Format> {
  const entries = await readDirectory(zip);
  const kind = documentKind(entries);
  if (kind && kind !== "other") return kind;
  const held = entries.length > 0 ? `only ${excerpts(entries.map(({ path }) => path))}` : "nothing";
  throw new Refusal(`${NOT_A_FORMAT} It is a zip file that holds ${held}.`);
}

/** Drops the refusals of text files that lay beside the data, and says once for each zip what was left out. */
export function withoutProse(inputs: ImportInput[], reports: ImportReport[]): ImportReport[] {
  const prose = new Set<ImportReport>();
  for (const zip of new Set(inputs.map(({ blob }) => blob))) {
    const parts = inputs.flatMap(({ blob, member }, i) =>
      blob === zip && member ? [{ member, report: reports[i]! }] : [],
    );
    const opened = parts.find(({ report }) => !report.error)?.report;
    if (!opened) continue;
    const leftOut = parts.flatMap(({ member, report }) => {
      if (!member.mayBeProse || !report.error?.startsWith(NOT_A_FORMAT)) return member.leftOut;
      prose.add(report);
      return [...member.leftOut, member.entry.path];
    });
    if (leftOut.length > 0) opened.notes.push(`Left out the zip's other files: ${excerpts(leftOut)}.`);
  }
  return reports.filter((report) => !prose.has(report));
}
