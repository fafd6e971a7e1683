import { session } from "../session/session";
import { TabMemory } from "../session/tab-memory";

let agreed: TabMemory<string[]> | undefined;

/** Whether the visitor has agreed, in this tab, to code that a link names. If not, this asks them. */
export function isAgreed(namedBy: string, urls: string[], onAgreed: () => void): boolean {
  const memory = (agreed ??= new TabMemory<string[]>("agreed", []));
  if (urls.every((url) => memory.value.includes(url))) return true;
  const run = (): void => {
    memory.value = [...memory.value, ...urls];
    onAgreed();
  };
  session.notify({
    level: "warning",
    text: `${namedBy} wants to load code or styles. They could read, and send away, everything that you have opened or stored on this site. Allow them only if you trust:`,
    details: urls.map((url) => url.slice(0, 300)),
    action: { label: "Allow", run },
  });
  return false;
}
