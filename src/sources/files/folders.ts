import { DATABASE_EXTENSION } from "../../importers/recognise";
import { isDataName } from "../../importers/zip/contents";

/** More than this is likelier to be the wrong folder than one dataset. */
const MOST_FILES = 500;
const MOST_ENTRIES = 20_000;
/** Archives, config, and what SQLite keeps beside a database. */
const ALSO_WANTED = /\.(zip|gz)$|^(metadata|datasette|loupe)\.(json|ya?ml)$|-(wal|journal)$/i;
const LEFT_BY_A_PROGRAM = /^(\.|~\$|__MACOSX$|Thumbs\.db$|node_modules$)/;

const TOO_MANY = `It holds more than ${MOST_FILES} files. Drop a smaller folder, or only the files that you need.`;

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const [reader, children] = [folder.createReader(), [] as FileSystemEntry[]];
  // A reader gives a hundred at a time.
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (some.length === 0) return children.filter(({ name }) => !LEFT_BY_A_PROGRAM.test(name));
    children.push(...some);
  }
}

/** The data files in what was dropped, at any depth and in the order of their paths, and the paths of the others. */
export async function filesInFolders(
  dropped: FileSystemEntry[],
): Promise<{ files: File[]; leftOut: string[] }> {
  const entries = [...dropped];
  for (const entry of entries) {
    if (entry.isDirectory) entries.push(...(await childrenOf(entry as FileSystemDirectoryEntry)));
    if (entries.length > MOST_ENTRIES) throw new Error(TOO_MANY);
  }
  const all = entries
    .filter((entry): entry is FileSystemFileEntry => entry.isFile)
    .sort((a, b) => a.fullPath.localeCompare(b.fullPath, "en", { numeric: true }));
  const isWanted = (entry: FileSystemEntry): boolean =>
    dropped.includes(entry) ||
    isDataName(entry.name) ||
    DATABASE_EXTENSION.test(entry.name) ||
    ALSO_WANTED.test(entry.name);
  const wanted = all.filter(isWanted);
  if (wanted.length > MOST_FILES) throw new Error(TOO_MANY);
  if (wanted.length === 0)
    throw new Error("It holds no database, and no CSV, JSON, Parquet, workbook or SQL file.");

  const files = [];
  for (const entry of wanted) {
    const file = await new Promise<File>((resolve, reject) => entry.file(resolve, reject));
    // 2023/sales.csv and 2024/sales.csv are told apart by their folders.
    const isShared = wanted.some((other) => other !== entry && other.name === entry.name);
    const name = entry.fullPath.split("/").slice(-2).filter(Boolean).join("_");
    files.push(isShared ? new File([file], name, { lastModified: file.lastModified }) : file);
  }
  return { files, leftOut: all.filter((entry) => !isWanted(entry)).map(({ fullPath }) => fullPath.slice(1)) };
}
