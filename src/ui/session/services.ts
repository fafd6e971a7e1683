import { Library } from "../../sources/files/library";
import { FileStore } from "../../storage/files";
import { recordsIn } from "../../storage/records";
import { openStore } from "../../storage/store";
import { SITE_BASE } from "../site-address";

export const store = openStore(SITE_BASE.pathname);
export const library = new Library(new FileStore(recordsIn(store)));
