import { html, nothing } from "lit";
import { isoParts } from "../../common/iso-dates";
import { Href } from "../../core/addresses/href";
import { isNumber, looksNumeric } from "../../core/formats/value-text";
import type { Grid, GridColumn } from "../../core/pages/cells";
import {
  findTimeFormat,
  NOT_A_TIME,
  TIME_FORMATS,
  timeText,
  UTC,
  type TimeFormat,
} from "../../core/times/time-formats";
import { link } from "../navigation";
import { closeMenu, menuLink } from "../widgets/popover";
import "./time-menu.css";

/** Below this, a number is hardly ever a time, in any format. */
const LEAST_TIME = 10_000;

/** For times that have a zone. */
function clockItem(address: string, name: string): unknown {
  const [href, pair] = [Href.parse(address).firstPage(), ["_time", `${name}:${UTC}`] as const];
  return href.has(...pair)
    ? menuLink("Group and filter by the time as written", href.withoutPair(...pair).toString())
    : menuLink("Group and filter in UTC", href.add(...pair).toString());
}

/** The part of a column's menu that says how it is read as a time, and offers the other readings that fit. */
export function timeMenu(page: { href: string; grid: Grid }, { name, timeFormat }: GridColumn): unknown {
  const index = page.grid.columns.findIndex((column) => column.name === name);
  const values = page.grid.rows.map(({ cells }) => cells[index]?.value ?? null);
  const number = values
    .map((value) => (typeof value === "string" && looksNumeric(value) ? Number(value) : value))
    .filter(isNumber)
    .find((value) => Math.abs(Number(value)) >= LEAST_TIME);
  const isSlashed = values.some((value) => typeof value === "string" && /^\d\d?\/\d\d?\/\d{4}$/.test(value));
  const example = (format: TimeFormat): string | undefined =>
    number === undefined ? undefined : timeText(format, number);
  // A format whose unit is far too small puts any number on the first day of its era.
  const fits = (format: TimeFormat): boolean =>
    /^(?!1970-01|2001-01)(19|20)/.test(example(format) ?? "x") ||
    (isSlashed && /^(mdy|dmy)$/.test(format.key));
  if (values.some((value) => typeof value === "string" && /[-+]\d/.test(isoParts(value)?.zone ?? "")))
    return clockItem(page.href, name);
  const current = findTimeFormat(timeFormat);
  const formats = TIME_FORMATS.filter((format) => format === current || fits(format));
  if (formats.length === 0) return nothing;

  const others = Href.parse(page.href).keeping(
    ([key, value]) => key !== "_time" || value.replace(/:\w*$/, "") !== name,
  );
  const choice = (key: string, words: string, time?: string): unknown =>
    html`<a
      class="menu-item"
      href=${link(others.add("_time", `${name}:${key}`))}
      aria-current=${key === (timeFormat ?? NOT_A_TIME)}
      @click=${closeMenu}
      >${words} ${time ? html`<span class="soft">${time}</span>` : nothing}</a
    >`;
  return html`<details class="time-menu">
    <summary class="menu-item">
      ${current ? `Read as ${current.words}${current.seconds ? ", in UTC" : ""}. Change…` : "Read as a time…"}
    </summary>
    ${formats.map((format) => choice(format.key, format.words, example(format)))}
    ${choice(NOT_A_TIME, "Not a time")}
  </details>`;
}
