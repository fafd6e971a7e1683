import type { Request } from "../../requests/request";
import { CsvWriter } from "../csv";
import type { ExportSource, RowWriter } from "./row-writer";

/** The writer for the request's format: `.csv`, `.md` or `.xlsx`. */
export async function writerFor(request: Request, source: ExportSource): Promise<RowWriter> {
  const { format } = request.route;
  if (format === "xlsx") return new (await import("./xlsx")).XlsxWriter(request, source);
  if (format === "md") return new (await import("./markdown")).MarkdownWriter(request, source);
  return new CsvWriter(request, source);
}
