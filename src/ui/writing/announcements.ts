import { SITE_BASE } from "../services";
import { session } from "../session";

const channel = new BroadcastChannel(`loupe:${SITE_BASE.pathname}:copies`);

/** Tells the site's other tabs that a working copy has been written or discarded. */
export function announceCopy(copyKey: string): void {
  channel.postMessage(copyKey);
}

export function followOtherTabs(): void {
  channel.onmessage = async ({ data: copyKey }: MessageEvent<string>) => {
    await session.whenOpen();
    const running = session.running!;
    const database = running.opened.databases.find((one) => one.copyKey === copyKey);
    if (database) await (await import("./copies")).followCopy(running, database);
  };
}
