import type { Job } from "../job";
import { chooseHeader, type Header } from "../layout/header";
import { chooseNumberStyle, type NumberStyle } from "../literal/decimal-mark";
import { chooseConventions, type Conventions } from "../reading/conventions";
import type { Head } from "./dialect";
import { parseRecords, type Dialect } from "./records";

interface Layout {
  conventions: Conventions;
  header: Header;
  /** Only where the cells are taken literally. */
  style?: NumberStyle;
}

export function chooseLayout(job: Job, head: Head, dialect: Dialect): Layout {
  const { delimiter } = dialect;
  const { rows } = parseRecords(head.text, dialect, head.isWhole);
  const form = delimiter.startsWith(",") ? "commas" : delimiter === ";" ? "semicolons" : "other-delimiter";
  const conventions = chooseConventions(job, form);
  const header = chooseHeader(job, rows, conventions);
  if (!conventions.isLiteral) return { conventions, header };
  return { conventions, header, style: chooseNumberStyle(job, rows.slice(header.rowsAbove), delimiter) };
}
