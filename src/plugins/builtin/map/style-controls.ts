import { html, nothing, type TemplateResult } from "lit";
import { menu, withPeriods, type MenuOption } from "../../../common/panel-menu";
import { isFilterable } from "../../../common/table-address";
import type { RowField } from "../../public";
import type { MapContext } from "./places";
import { canSize, colorScale, sizeScale, STYLE_ARGUMENTS, type Scale, type Styling } from "./styling";

type Channel = keyof typeof STYLE_ARGUMENTS;

export interface Styled {
  styling: Styling;
  /** What the map can be coloured by. */
  fields: RowField[];
  refusals: string[];
}

/** Reads the scales that the address asks for. */
export async function readStyling(context: MapContext, signal: AbortSignal): Promise<Styled> {
  const { loupe, request, database, sql, params, positionColumns } = context;
  const rows = loupe.rows(
    isFilterable(context) ? `${request.path}?${request.args}` : { database, sql, params },
    { signal },
  );
  const wishes = Object.values(STYLE_ARGUMENTS).flatMap((key) => request.args.get(key) || []);
  const { fields: all } = await rows.describe(wishes);
  const fields = all.filter(({ name }) => positionColumns.length === 2 || name !== positionColumns[0]);
  const refusals: string[] = [];
  const wished = (channel: Channel): RowField | undefined => {
    const wish = request.args.get(STYLE_ARGUMENTS[channel]);
    const field = fields.find(({ name }) => name === wish);
    if (!wish || (field && (channel === "color" || canSize(field)))) return field;
    refusals.push(
      `${STYLE_ARGUMENTS[channel]} names “${wish}”, which ${field ? "does not hold numbers" : "is not a column here"}.`,
    );
    return undefined;
  };
  const [color, size] = [wished("color"), wished("size")];
  // A query's own page has only its columns, so a time cannot be read there by period.
  const hasPeriods = isFilterable(context);
  const byValue = color?.kind === "time" && !hasPeriods ? { ...color, isStepped: true } : color;
  const styling = {
    color: byValue && (await colorScale(rows, byValue)),
    size: size && (await sizeScale(rows, size)),
  };
  return { styling, fields, refusals };
}

export function styleControls(
  context: MapContext,
  fields: RowField[],
  hasPoints: boolean,
  go: (args: URLSearchParams, id: string) => void,
): TemplateResult {
  const { request } = context;
  const control = (channel: Channel, label: string, offered: RowField[]): TemplateResult => {
    const key = STYLE_ARGUMENTS[channel];
    const options = isFilterable(context)
      ? withPeriods(offered)
      : offered.map(({ name, heading }): MenuOption => [name, heading]);
    return menu(
      `map-${channel}`,
      label,
      [["", "None"], ...options],
      request.args.get(key) ?? "",
      (picked, id) => {
        const args = new URLSearchParams(request.args);
        if (picked) args.set(key, picked);
        else args.delete(key);
        go(args, id);
      },
    );
  };
  return html`${control("color", "Colour by", fields)}${hasPoints ? control("size", "Size by", fields.filter(canSize)) : nothing}`;
}

export function legendOf({ color, size }: Styling): unknown {
  const list = ({ heading, legend }: Scale<unknown>): TemplateResult =>
    html`<div class="cluster map-legend">
      <strong>${heading}</strong>
      ${legend.map(({ label, color, radius = 5 }) => html`<span><i style="--size: ${2 * radius}px; background: ${color ?? "none"}"></i><bdi>${label}</bdi></span>`)}
    </div>`;
  return [color, size].map((scale) => (scale ? list(scale) : nothing));
}
