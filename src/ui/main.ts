import "./styles/tokens.css";
import "./styles/base.css";
import { loupe } from "./api";
import { keepAppOffline } from "./offline";
import { session } from "./session";
import "./shell/loupe-app";

window.loupe = loupe;
session.open();
void keepAppOffline();
