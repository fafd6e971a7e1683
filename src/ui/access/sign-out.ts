import { navigate } from "../navigation";
import { openSession } from "../opening";
import { library, queryHistory } from "../services";
import { session } from "../session";
import { announceSignOut, identity, updateIdentity } from "./identity";
import { keptSignIn } from "./unlock";

/** Forgets every token, and removes from the device all that one opened. */
export async function signOut(): Promise<void> {
  await session.site?.trackEvent("logout");
  if (library.keepsPrivate) await queryHistory.clear();
  identity.value = {};
  updateIdentity({});
  await Promise.all([keptSignIn.clear(), library.removePrivate()]);
  announceSignOut();
  openSession([{ level: "info", text: "You are logged out." }]);
  navigate("/");
  await session.whenOpen();
}
