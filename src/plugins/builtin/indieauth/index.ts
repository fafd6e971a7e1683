import type { CustomPage, Plugin, PluginApi, PluginRequest } from "../../public";
import type { FormOptions } from "./pages";
import { handleReturnVisit, SIGN_IN_PATH, signInPath } from "./return-visit";
import { isShutOut } from "./settings";

const TITLE = "Sign in with IndieAuth";
const isInPage = (): boolean => typeof document !== "undefined";

/** The running sites whose own config names the private host. */
const trustingPrivateHost = new WeakSet<PluginApi>();

function addressOf({ path, args }: PluginRequest): string {
  return String(args) ? `${path}?${args}` : path;
}

function formOptions(loupe: PluginApi, next: string | null): FormOptions {
  return { loupe, next: next?.startsWith("/") ? next : "/", isHostTrusted: trustingPrivateHost.has(loupe) };
}

export default {
  name: "datasette-indieauth",

  startup({ loupe }) {
    if (!isInPage()) return;
    // Asked now, since later a click that only let an image load from the host would count as well.
    const host = loupe.config()?.private_host;
    if (typeof host === "string" && loupe.mayContact(host)) trustingPrivateHost.add(loupe);
    // Not awaited: the page shows progress while a slow server answers.
    void handleReturnVisit(loupe);
  },

  registerRoutes: ({ loupe }) => [
    {
      path: SIGN_IN_PATH,
      isPublic: true,
      async handle({ request, signal }): Promise<CustomPage> {
        if (!isInPage()) return { title: TITLE, content: "Open this page in a browser to sign in." };
        const { signInPage } = await import("./pages");
        return { title: TITLE, content: signInPage(formOptions(loupe, request.args.get("next")), signal) };
      },
    },
  ],

  menuLinks({ loupe, request }) {
    if (loupe.actor?.me) return;
    const address = addressOf(request);
    return [{ label: TITLE, href: request.path === SIGN_IN_PATH ? address : signInPath(address) }];
  },

  // A listed visitor gets no answer, so that the site's other rules still apply to them.
  permissionAllowed: ({ loupe, actor }) => (isShutOut(actor, loupe.config()) ? false : undefined),

  async forbidden({ loupe, request }) {
    if (!isInPage() || !isShutOut(loupe.actor, loupe.config())) return;
    const { restrictedPage } = await import("./pages");
    return { title: TITLE, status: 403, content: restrictedPage(formOptions(loupe, addressOf(request))) };
  },
} satisfies Plugin;
