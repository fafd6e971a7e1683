import { escapeMarkup, keepAllowedTags } from "../../../common/allowed-html";
import { isoParts } from "../../../common/iso-dates";
import type { Value, Values } from "../../public";

export interface Feed {
  id: string;
  title: string;
  /** Its own address, which may be relative. */
  self: string;
  rows: Values[];
  /** Whether `atom_content_html` goes out as it is. */
  keepsAllHtml: boolean;
}

const ZONE = /^\s*(?:Z|([+-]\d\d):?(\d\d)?)?$/;
/** XML 1.0 has no way to write these. */
const UNWRITABLE = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const xml = (value: Value): string => escapeMarkup(String(value).replace(UNWRITABLE, ""));
const isGiven = (value?: Value): value is NonNullable<Value> =>
  value !== undefined && value !== null && value !== "";
const element = (tag: string, value?: Value, attributes = ""): string =>
  isGiven(value) ? `<${tag}${attributes}>${xml(value)}</${tag}>` : "";

/** RFC 3339. SQLite's own times have no zone, and are UTC. */
function timeOf({ atom_updated: given, atom_id: id }: Values): string {
  const parts = isoParts(String(given).toUpperCase());
  const {
    year,
    month,
    day,
    hour = "00",
    minute = "00",
    second = "00",
    fraction = "",
    zone = "",
  } = parts ?? {};
  const [knownZone, hours, minutes = "00"] = ZONE.exec(zone) ?? [];
  const time = `${year}-${month}-${day}T${hour}:${minute}:${second}${fraction}${hours ? `${hours}:${minutes}` : "Z"}`;
  if (day && knownZone !== undefined && !Number.isNaN(Date.parse(time))) return time;
  throw new Error(
    `the atom_updated of ${String(id)} is ${String(given)}, not a time such as 2024-03-09T14:00:00Z`,
  );
}

function entry(row: Values, keepsAllHtml: boolean): string {
  const { atom_content_html: markup, atom_link: link, atom_author_name: author } = row;
  const person =
    element("name", author) + element("uri", row.atom_author_uri) + element("email", row.atom_author_email);
  const parts = [
    element("id", row.atom_id),
    element("title", row.atom_title) || "<title/>",
    element("updated", timeOf(row)),
    isGiven(author) && `<author>${person}</author>`,
    isGiven(link) && `<link href="${xml(link)}"/>`,
    isGiven(markup)
      ? element("content", keepsAllHtml ? markup : keepAllowedTags(String(markup)), ' type="html"')
      : element("content", row.atom_content, ' type="text"'),
  ];
  return `<entry>\n  ${parts.filter(Boolean).join("\n  ")}\n</entry>\n`;
}

export function feedXml({ id, title, self, rows, keepsAllHtml }: Feed): string {
  const latest = rows
    .map(timeOf)
    .reduce((a, b) => (Date.parse(b) > Date.parse(a) ? b : a), "1970-01-01T00:00:00Z");
  return `<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
${element("id", id)}
${element("title", title)}
${element("updated", latest)}
<link rel="self" href="${xml(self)}"/>
<generator>Loupe</generator>
${rows.map((row) => entry(row, keepsAllHtml)).join("")}</feed>
`;
}
