import { messageOf } from "../../common/errors";
import type { Actor } from "../../core/access/allow";
import type { Config } from "../../core/config/schema";
import { LOUPE_JSON, readLoupeJson, type LoupeJson } from "../../sources/config/configs";
import type { Reporter } from "../../sources/files/library";
import type { Manifest, SiteDatabase } from "../../sources/published/manifest";
import { identity } from "../session/identity";
import { SITE_BASE } from "../site-address";

/** The site's own config and databases, as this visitor gets them. */
export interface SiteAsSeen {
  config: Config;
  databases: SiteDatabase[];
  actor: Actor;
  manifest?: Manifest;
}

/** It serves a tab that has lost its connection and opens another file. */
let lastRead: LoupeJson | undefined;

async function readOrReport(reporter: Reporter): Promise<LoupeJson> {
  try {
    return (lastRead = await readLoupeJson(SITE_BASE.href, reporter));
  } catch (error) {
    if (lastRead) return lastRead;
    reporter.notice({
      level: "error",
      text: `Could not read this site's ${LOUPE_JSON}, so its own databases and settings are missing. ${messageOf(error)}`,
      action: { label: "Try again", run: () => location.reload() },
    });
    return { config: {} };
  }
}

/** It never rejects: a visitor whose token fails is told why, and sees what is public. */
export async function readSiteFor(token: string | undefined, reporter: Reporter): Promise<SiteAsSeen> {
  const { config, manifest } = await readOrReport(reporter);
  const anonymous = {
    config,
    manifest,
    databases: manifest?.databases ?? [],
    actor: identity.value.actor ?? null,
  };
  if (!manifest?.lock) {
    if (token !== undefined)
      reporter.notice({
        level: "warning",
        text: "The link had a token, but nothing on this site takes one.",
      });
    return anonymous;
  }
  try {
    const { unlock, resume } = await import("./unlock");
    return {
      ...anonymous,
      ...(token === undefined ? await resume(manifest.lock) : await unlock(token, manifest.lock, false)),
    };
  } catch (error) {
    reporter.notice({ level: "error", text: `You are not signed in. ${messageOf(error)}` });
    return anonymous;
  }
}
