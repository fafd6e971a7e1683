import type { Config } from "../config/schema";
import { matchesAllow, type Allow } from "./allow";
import type { Rules } from "./permissions";

/** Whether the config says who may see something. */
export function hasViewRules(config: Config): boolean {
  const databases = Object.values(config.databases ?? {});
  const children = databases.flatMap((one) => [
    ...Object.values(one.tables ?? {}),
    ...Object.values(one.queries ?? {}),
  ]);
  const restricts = (rule: Allow | undefined): boolean => rule !== undefined && !matchesAllow(null, rule);
  return [config, ...databases, ...children].some(({ allow, permissions }: Rules) => {
    return (
      restricts(allow) ||
      Object.entries(permissions ?? {}).some(
        ([action, rule]) => /^view-(?!database-)/.test(action) && restricts(rule),
      )
    );
  });
}
