const MOST_MISSING_PAGES = 64;

export async function viewOf(file: Blob, start: number, length: number): Promise<DataView<ArrayBuffer>> {
  return new DataView(await file.slice(start, start + length).arrayBuffer());
}

/** What a write-ahead log or a rollback journal says that its database should hold. */
export interface PageChanges {
  pageSize: number;
  /** The database's length in pages. */
  pageCount: number;
  /** Where in the log or journal each page starts. */
  offsets: Map<number, number>;
}

/** The pages to replace, in order. Throws the reason when the changes cannot belong to the database. */
export function pagesToReplace(
  { pageSize, pageCount, offsets }: PageChanges,
  databaseBytes: number,
): [page: number, offset: number][] {
  const pages = [...offsets].filter(([page]) => page <= pageCount).sort(([a], [b]) => a - b);
  const supplied = pages.filter(([page]) => page * pageSize > databaseBytes).length;
  // SQLite never writes the page that holds its locks, so a file that grew past it has a hole.
  if (pageCount - databaseBytes / pageSize - supplied > MOST_MISSING_PAGES)
    throw new Error("it belongs to a larger database");
  return pages;
}

/** The database with the changes made, as slices of the two files, so that neither is copied. */
export function withChanges(database: Blob, source: Blob, changes: PageChanges): Blob {
  const { pageSize, pageCount } = changes;
  const parts: BlobPart[] = [];
  let done = 0;
  const keepOriginalUpTo = (end: number): void => {
    const original = database.slice(done, end);
    if (end > done) parts.push(original, new Uint8Array(end - done - original.size));
  };
  for (const [page, offset] of pagesToReplace(changes, database.size)) {
    keepOriginalUpTo((page - 1) * pageSize);
    parts.push(source.slice(offset, offset + pageSize));
    done = page * pageSize;
  }
  keepOriginalUpTo(pageCount * pageSize);
  return new Blob(parts);
}
