import { plural } from "../../common/counts";
import type { Job } from "../job";
import { excerpt, excerpts } from "../wording";
import {
  columnsOf,
  findCandidates,
  holdsOnlyObjects,
  holdsRecords,
  keyOf,
  type Candidate,
} from "./candidates";
import type { Outline } from "./survey";

/** The keys under which APIs put their answer, and those under which they say something about it. */
const ENVELOPE = /^(data|results?|response|payload|body|content|hits|items|records|rows|d|_embedded)$/i;
const ABOUT_THE_ROWS =
  /^_?(meta(data)?|schema|fields|columns|headers|errors|warnings|facets|paging|pagination)$/i;
/** An object with more members than this is no wrapper. */
const MOST_IN_A_WRAPPER = 5;
const MOST_OFFERED = 40;
const MOST_BUTTONS = 6;

/** Picks the part of an object that is the rows, and offers the others. */
export function chooseRows(job: Job, root: Outline): Candidate | undefined {
  const inside = findCandidates(root).sort((a, b) => rank(b) - rank(a) || b.rows - a.rows);
  const whole: Candidate | undefined = holdsOnlyObjects(root)
    ? { kind: "keyed", outline: root, rows: root.members.length }
    : undefined;
  const likeliest = whole && !isWrapper(root, inside[0]) ? whole : likeliestInside(inside);
  if (!likeliest) return undefined;
  const others = [...inside, ...(whole ? [whole] : [])].filter((other) => other !== likeliest);
  const rivals = others.filter((other) => isRival(other, likeliest));
  const all = [...new Set([likeliest, ...rivals, ...others])];
  const chosen = all.length > 1 ? offer(job, all, rivals) : likeliest;
  noteLeftOut(job, root, chosen);
  return chosen;
}

function isAside({ outline: { keys } }: Candidate): boolean {
  return keys.some((key) => ABOUT_THE_ROWS.test(key)) || (keys.length > 1 && /^_?links$/.test(keys.at(-1)!));
}

function rank(candidate: Candidate): number {
  if (isAside(candidate)) return 0;
  return candidate.kind === "lists" && !candidate.names ? 1 : 2;
}

/** Datasette Lite reads any object of objects as rows, which is wrong only where it wraps the real ones. */
function isWrapper(root: Outline, best: Candidate | undefined): boolean {
  if (!best || rank(best) < 2) return false;
  const isInEnvelope = ENVELOPE.test(best.outline.keys[0]!);
  if (root.members.length > MOST_IN_A_WRAPPER) return isInEnvelope && !holdsRecords(root);
  return isInEnvelope || !holdsRecords(root);
}

/** Datasette Lite's choice, the longest list of objects at the top, unless that only describes the rows. */
function likeliestInside(ranked: Candidate[]): Candidate | undefined {
  const [best] = ranked;
  const atTop = ranked.find(({ kind, outline }) => kind === "objects" && outline.keys.length === 1);
  if (!atTop || !best || (isAside(atTop) && rank(best) === 2)) return best;
  const isBesideTable =
    best.names !== undefined || (best.kind === "columns" && best.outline.keys.length === 0);
  return isBesideTable && best.rows > atTop.rows ? best : atTop;
}

function isRival(other: Candidate, chosen: Candidate): boolean {
  const { keys, members } = chosen.outline;
  if (chosen.kind === "keyed" && keys.length === 0) {
    // Records that hold nothing but lists may be groups of rows.
    const holdsCells = members.some((member) => member.members.some(({ kind }) => kind === "plain"));
    return members.length <= MOST_IN_A_WRAPPER && !holdsCells && other.kind === "objects";
  }
  if (other.kind === "keyed" && other.outline.keys.length === 0)
    return !ENVELOPE.test(keys[0]!) && !chosen.names;
  // A list of one that leads to the rows is only their wrapper.
  if (other.rows === 1 && other.outline.keys.every((key, i) => keys[i] === key))
    return other.outline.keys.length === 1;
  if (isAside(other)) return isAside(chosen) || (other.outline.keys.length === 1 && other.rows > chosen.rows);
  return (
    other.kind === "objects" ||
    other.kind === chosen.kind ||
    other.names !== undefined ||
    other.rows > chosen.rows
  );
}

/** A key at the top is its own name, as in the addresses that already exist. */
function pathOf({ kind, outline: { keys } }: Candidate): string {
  return keys.length > 0 ? keys.join(".") : kind === "keyed" ? "_key" : "_columns";
}

function titleOf(candidate: Candidate): string {
  if (candidate.outline.keys.length > 0) return excerpt(pathOf(candidate));
  return candidate.kind === "keyed" ? "the keys at the top" : "the lists at the top";
}

function offer(job: Job, all: Candidate[], rivals: Candidate[]): Candidate {
  const byValue = new Map<string, Candidate>();
  for (const candidate of [...all].sort(
    (a, b) => Number(b.outline.keys.length === 1) - Number(a.outline.keys.length === 1),
  )) {
    let value = pathOf(candidate);
    while (byValue.has(value)) value += "_";
    byValue.set(value, candidate);
  }
  const valueOf = new Map([...byValue].map(([value, candidate]) => [candidate, value]));
  const offered = all.filter((one, i) => i < MOST_OFFERED || valueOf.get(one) === job.input.choices.list);
  const described = (one: Candidate): string => `${titleOf(one)} (${plural(one.rows, "row")})`;
  const buttons = rivals.length > 0 ? [all[0]!, ...rivals].slice(0, MOST_BUTTONS) : [];
  const { value } = job.choose({
    key: "list",
    label: "List",
    value: valueOf.get(all[0]!)!,
    options: offered.map((one) => ({
      value: valueOf.get(one)!,
      label: described(one),
      outcome: buttons.includes(one) ? `Use ${described(one)}` : undefined,
    })),
    doubt:
      rivals[0] &&
      `The rows were taken from ${titleOf(all[0]!)}, but they could be in ${buttons.slice(1).map(titleOf).join(" or ")}.`,
  });
  return byValue.get(value)!;
}

function noteLeftOut(job: Job, root: Outline, chosen: Candidate): void {
  const { outline, kind, names, index } = chosen;
  const used = new Set([names?.list, index, ...(kind === "columns" ? columnsOf(outline) : [outline])]);
  const leftOut: string[] = [];
  let parent: Outline | undefined = root;
  for (let depth = 0; parent && !used.has(parent); depth++) {
    const next: Outline | undefined = parent.members[outline.positions[depth] ?? -1];
    for (const member of parent.members)
      if (member !== next && !used.has(member)) leftOut.push(keyOf(member));
    parent = next;
  }
  const rest = leftOut.length > 0 ? `, and left out ${excerpts(leftOut)}` : "";
  if (rest || outline.keys.length > 1) job.note(`Took the rows from ${titleOf(chosen)}${rest}.`);
}
