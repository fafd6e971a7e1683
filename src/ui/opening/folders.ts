import { messageOf } from "../../common/errors";
import { plural } from "../../common/counts";
import { filesInFolders } from "../../sources/files/folders";
import { session } from "../session/session";
import { openFiles } from "./file-actions";

const MOST_LISTED = 100;

/** Opens the data files in dropped folders, with any files that were dropped beside them. */
export async function openFolders(entries: FileSystemEntry[]): Promise<void> {
  try {
    const { files, leftOut } = await filesInFolders(entries);
    await openFiles(files);
    if (leftOut.length === 0) return;
    const text = `Left out ${plural(leftOut.length, "file")} that ${leftOut.length > 1 ? "do" : "does"} not look like data.`;
    session.notify({ level: "info", text, details: leftOut.slice(0, MOST_LISTED) });
  } catch (error) {
    session.notify({ level: "error", text: `Could not open the folder. ${messageOf(error)}` });
  }
}
