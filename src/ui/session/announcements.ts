import { SITE_BASE } from "../site-address";

const channel = new BroadcastChannel(`loupe:${SITE_BASE.pathname}:copies`);

/** Tells the site's other tabs, or else this one, that a working copy has been written or discarded. */
export function announceCopy(copyKey: string, toThisTab = false): void {
  if (toThisTab) channel.dispatchEvent(new MessageEvent("message", { data: copyKey }));
  else channel.postMessage(copyKey);
}

export function onCopyAnnounced(listener: (copyKey: string) => Promise<void>): void {
  channel.onmessage = ({ data }: MessageEvent<string>) => listener(data);
}
