import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { until } from "lit/directives/until.js";
import type { Action, Content } from "../../plugins/public";
import type { Contribution, HookContext, HookName } from "../../plugins/registry";
import { icon } from "../widgets/icons";
import { closeMenu, menuButton } from "../widgets/popover";
import { currentHref, link } from "../navigation";
import { session } from "../session/session";
import { isSafeUrl } from "../widgets/text";
import { toNode } from "./content";

type SlotHook = Extract<HookName, `top${string}`>;
type ActionHook = Extract<HookName, `${string}Actions` | "menuLinks">;
type About<Hook extends HookName> = Omit<HookContext<Hook>, "request">;

/** Asks the plugins once for each `page`, and draws their answer when it comes. */
function whenAnswered<T>(
  page: unknown,
  hook: HookName,
  context: object,
  draw: (answers: Contribution<T>[]) => unknown,
): unknown {
  const registry = session.running?.dispatcher.registry;
  if (!registry?.has(hook)) return nothing;
  const ask = async (): Promise<unknown> => {
    const answers = await registry.collect(hook as string, {
      ...context,
      request: session.running!.dispatcher.parse(currentHref()),
    });
    return draw(
      answers.flatMap(({ plugin, value }) => [value].flat().map((one) => ({ plugin, value: one as T }))),
    );
  };
  return guard([page, registry], () => until(ask()));
}

/** What plugins put at the top of a page. */
export function topSlot<Hook extends SlotHook>(page: unknown, hook: Hook, context: About<Hook>): unknown {
  return whenAnswered<Content>(page, hook, context, (answers) =>
    answers.map(({ value }) => html`<div class="plugin-slot">${toNode(value)}</div>`),
  );
}

function actionItem({
  plugin,
  value: { label, description, href, onClick },
}: Contribution<Action>): TemplateResult {
  const face = html`${label}${description ? html`<small class="soft">${description}</small>` : nothing}`;
  const choose = (event: Event): void => {
    closeMenu(event);
    if (onClick)
      void session.running!.dispatcher.registry.guard(plugin, `the action ${label}`, () => onClick(event));
  };
  const target = href?.startsWith("/") ? link(href) : href && isSafeUrl(href) && href;
  return target
    ? html`<a class="menu-item" href=${target} @click=${choose}>${face}</a>`
    : html`<button class="menu-item" @click=${choose}>${face}</button>`;
}

/** Plugins' items, for a menu that has others too. */
export function actionItems<Hook extends ActionHook>(
  page: unknown,
  hook: Hook,
  context: About<Hook>,
): unknown {
  return whenAnswered<Action>(page, hook, context, (answers) =>
    answers.filter(({ value }) => value).map(actionItem),
  );
}

/** A page's Actions button, if any plugin has one to offer. */
export function actionMenu<Hook extends ActionHook>(
  page: unknown,
  hook: Hook,
  context: About<Hook>,
): unknown {
  return whenAnswered<Action>(page, hook, context, (answers) => {
    const items = answers.filter(({ value }) => value).map(actionItem);
    return items.length > 0 ? menuButton("Actions", html`Actions${icon("down")}`, items) : nothing;
  });
}
