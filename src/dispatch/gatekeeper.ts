import type { Actor } from "../core/access/allow";
import { ACTIONS, decisionKey, Permissions, scopeOf, type Resource } from "../core/access/permissions";
import type { PluginRegistry } from "../plugins/registry";
import type { Runner } from "../worker/backend";

/** Permissions, with the plugins' say in them. */
export class Gatekeeper {
  /** What plugins' own actions come to where nothing else decides. */
  actionDefaults = new Map<string, boolean>();

  constructor(
    private readonly runner: Runner,
    private readonly registry: PluginRegistry,
  ) {}

  async allowed(action: string, resource: Resource = {}): Promise<boolean> {
    const { actor = null, config } = this.runner.spec;
    const scope = scopeOf(action, resource);
    const decision = await this.askPlugins(actor, action, scope);
    const decisions = new Map(this.runner.spec.decisions);
    if (decision !== undefined) decisions.set(decisionKey(actor === null, action, scope), decision);
    return new Permissions(config, actor, decisions).allows(
      action,
      resource,
      this.actionDefaults.get(action),
    );
  }

  /** Workers cannot ask a plugin, so each is asked here about all that there is. */
  async decideAll(): Promise<void> {
    if (!this.registry.has("permissionAllowed")) return;
    const decisions = new Map<string, boolean>();
    for (const resource of (await this.runner.call("resources", [])).value ?? []) {
      for (const [action, { on }] of Object.entries(ACTIONS)) {
        for (const actor of on === resource.kind ? new Set([this.runner.spec.actor ?? null, null]) : []) {
          const decision = await this.askPlugins(actor, action, scopeOf(action, resource));
          if (decision !== undefined) decisions.set(decisionKey(actor === null, action, resource), decision);
        }
      }
    }
    this.runner.update({ decisions });
  }

  /** One plugin's refusal outweighs the others' consent, and so does one that fails. */
  private async askPlugins(actor: Actor, action: string, resource: Resource): Promise<boolean | undefined> {
    const answers: unknown[] = [];
    for (const { plugin, value: hook } of this.registry.implementations("permissionAllowed")) {
      const answered = await this.registry.guard(plugin, "permissionAllowed", async () => [
        await hook({ actor, action, resource }),
      ]);
      answers.push(answered ? answered[0] : false);
    }
    return answers.includes(false) ? false : answers.includes(true) || undefined;
  }
}
