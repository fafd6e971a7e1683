import { Library } from "../../sources/files/library";
import { FileStore } from "../../storage/files";
import { recordsIn } from "../../storage/records";
import { openStore } from "../../storage/store";

/** The folder that holds the app. */
export const SITE_BASE = new URL(".", document.baseURI);

export const store = openStore(SITE_BASE.pathname);
export const library = new Library(new FileStore(recordsIn(store)));
