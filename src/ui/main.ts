import "../common/older-browsers";
import "./styles/tokens.css";
import "./styles/base.css";
import { loupe } from "./session/api";
import { keepAppOffline } from "./offline/offline";
import { openSession } from "./opening/opening";

window.loupe = loupe;
openSession();
// The engine and the files are the long wait, so they are on their way before the page's own code runs.
if (Reflect.has(HTMLElement.prototype, "popover")) void import("./shell/loupe-app");
else void import("@oddbird/popover-polyfill").finally(() => import("./shell/loupe-app"));
void keepAppOffline();
