import "./styles/tokens.css";
import "./styles/base.css";
import { loupe } from "./api";
import { keepAppOffline } from "./offline";
import { openSession } from "./opening";

window.loupe = loupe;
openSession();
// The engine and the files are the long wait, so they are on their way before the page's own code runs.
void import("./shell/loupe-app");
void keepAppOffline();
