import type { Notice } from "../../sources/notices";
import { navigate } from "../navigation";
import { queryHistory, savedQueries, savedReports } from "../session/kept-queries";
import { library } from "../session/services";
import { session } from "../session/session";
import { announceSignOut, identity, updateIdentity } from "../session/identity";
import { keptSignIn } from "./unlock";

/** Forgets every token, and removes from the device all that one opened. */
export async function signOut(reopen: (notices: Notice[]) => void): Promise<void> {
  await session.dispatcher?.registry.trackEvent("logout", session.dispatcher.actor);
  if (library.keepsPrivate) await queryHistory.clear();
  identity.value = {};
  updateIdentity({});
  await Promise.all([
    keptSignIn.clear(),
    library.removePrivate(),
    savedQueries.removePrivate(),
    savedReports.removePrivate(),
  ]);
  announceSignOut();
  reopen([{ level: "info", text: "You are logged out." }]);
  navigate("/");
  await session.whenOpen();
}
