import type { Config } from "../core/config/schema";
import type { Notice } from "../sources/notices";
import type { Edit } from "../sources/files/working-copies";

/** What a site needs from where it runs: a page, or the `loupe` command. */
export interface Environment {
  /** The web address of the app's folder. */
  baseUrl: string;
  /** The part of the config that no link could have supplied. */
  trustedConfig: Config;
  /** The request headers that the environment knows, in lower case. */
  headers: () => Record<string, string>;
  notify: (notice: Notice) => void;
  navigate: (path: string, options?: { replace?: boolean }) => void;
  signIn: (actor: Record<string, unknown>, bearer?: { origin: string; token: string }) => void;
  signOut?: () => Promise<void>;
  /** Edits a database's working copy, and resolves once that is stored. Absent where nothing may be written. */
  changeDatabase?: (name: string, edit: Edit) => Promise<void>;
}
