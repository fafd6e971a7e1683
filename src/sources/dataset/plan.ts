import { foldName } from "../../common/fold-name";
import { isStackChoice, stacksNamedIn } from "../../importers/stack/names";
import type { Format } from "../../importers/types";
import type { EditState, Part } from "../../storage/stored-file";
import type { Address } from "../address";
import { Namer } from "../names";
import { choicesIn, isSamePart, isScript, reportOf, tablesOf, type Held, type Wanted } from "./parts";

/** How to get from a database that is in hand to the one that is wanted. */
export interface Plan {
  /** The parts that stay as they are. */
  kept: Part[];
  /** The parts whose tables go first. Absent when nothing can stay, and a new database is made. */
  dropped?: Part[];
  read: Wanted[];
}

const choicesText = ({ choices }: Part): string => JSON.stringify(Object.entries(choices).sort());

const isReadAlike = (a: Part, b: Part): boolean =>
  a.source.revision === b.source.revision && a.hint === b.hint && choicesText(a) === choicesText(b);

/** Parts that share a table are read together. What a script did cannot be taken out, so with it all of them are. */
function withCompanions(held: Held, stale: Part[]): Part[] {
  const tables = new Set(stale.flatMap((part) => tablesOf(held, part)));
  const all = held.parts.filter(
    (part) => stale.includes(part) || tablesOf(held, part).some((table) => tables.has(table)),
  );
  if (all.some((part) => isScript(part) && !reportOf(held, part)?.error)) return held.parts;
  return all.length === stale.length ? all : withCompanions(held, all);
}

/** The held parts that are in a stack which this one is to join, or that are to join it too. */
function stackMates(held: Held, wanted: Wanted[], wish: Part): Part[] {
  const wishedStacks = (part: Part): string[] =>
    wanted.flatMap((one) => (isSamePart(one.part, part) ? stacksNamedIn(one.part) : []));
  const stacks = stacksNamedIn(wish);
  return held.parts.filter((part) =>
    [...tablesOf(held, part), ...wishedStacks(part)].some((name) => stacks.includes(name)),
  );
}

const isHeld = (held: Held, part: Part): boolean => held.parts.some((one) => isSamePart(one, part));

function unstacked({ part, input }: Wanted): Wanted {
  const choices = Object.fromEntries(Object.entries(part.choices).filter(([key]) => !isStackChoice(key)));
  return { part: { ...part, choices }, input: { ...input, choices } };
}

/** A plan that gives just what a new import of the files would, or undefined if there is none. */
export function planOnImport(held: Held, wanted: Wanted[]): Plan | undefined {
  const wishFor = (part: Part): Part | undefined => wanted.find((one) => isSamePart(one.part, part))?.part;
  if (held.parts.some((part) => wishFor(part)?.table !== part.table)) return undefined;
  const changed = held.parts.filter((part) => !isReadAlike(part, wishFor(part)!));
  const fresh = [
    ...changed.map((part) => wishFor(part)!),
    ...wanted.flatMap(({ part }) => (isHeld(held, part) ? [] : part)),
  ];
  const mates = fresh.flatMap((wish) => stackMates(held, wanted, wish));
  const dropped = withCompanions(held, [...new Set([...changed, ...mates])]);
  const kept = held.parts.filter((part) => !dropped.includes(part));
  const read = wanted.filter(({ part }) => !kept.some((one) => isSamePart(one, part)));
  // Scripts run first, and a sheet gives up its name to a file that has the same.
  const taken = kept.filter((part) => !isScript(part)).flatMap((part) => tablesOf(held, part));
  const isOutOfTurn = ({ part }: Wanted): boolean => isScript(part) || taken.includes(foldName(part.table));
  return kept.length === 0 || read.some(isOutOfTurn) ? undefined : { kept, dropped, read };
}

/** In a working copy a part keeps its table's name and its choices, whatever the order of the address. */
export function asInCopy(
  held: Held,
  state: EditState,
  wanted: Wanted[],
  asked: Address["choices"],
): Wanted[] {
  const own = held.parts.flatMap((part) => [foldName(part.table), ...tablesOf(held, part)]);
  const namer = new Namer(1, [...own, ...state.tables.keys()]);
  const newName = (part: Part): string =>
    isScript(part) && own.includes(foldName(part.table))
      ? `${namer.unique(part.table)}.sql`
      : namer.unique(part.table);
  return wanted.map(({ part, input }) => {
    const earlier = held.parts.find((one) => isSamePart(one, part));
    const table = earlier?.table || newName(part);
    const facts = {
      table,
      hint: (earlier ?? part).hint as Format | undefined,
      choices: { ...earlier?.choices, ...asked.get(table) },
    };
    return { part: { ...part, ...facts }, input: { ...input, ...facts } };
  });
}

export interface CopyPlan extends Plan {
  /** The parts that are not read as the address asks, since that would replace edits. */
  heldBack: Part[];
}

/** @param wanted As `asInCopy` gives them. A part that is not among them stays. */
export function planOnCopy(held: Held, state: EditState, wanted: Wanted[], mayReplace: boolean): CopyPlan {
  const wishFor = (part: Part): Part | undefined => wanted.find((one) => isSamePart(one.part, part))?.part;
  const isAll = (group: Part[]): boolean =>
    group.some((part) => isScript(part) && !reportOf(held, part)?.error);
  const hasEdits = (group: Part[]): boolean =>
    state.hasUncountedEdits ||
    (isAll(group) && state.edits > 0) ||
    group.some((part) => tablesOf(held, part).some((table) => state.tables.has(table)));
  const [stale, heldBack] = [new Set<Part>(), [] as Part[]];
  for (const part of held.parts) {
    const wish = wishFor(part);
    if (!wish || isReadAlike(part, wish)) continue;
    const group = withCompanions(held, [...new Set([part, ...stackMates(held, wanted, wish)])]);
    // One whose file is gone cannot be read again.
    if (!group.every(wishFor) || (hasEdits(group) && onlyConfirms(held, part, wish))) continue;
    if (hasEdits(group) && !mayReplace) heldBack.push(part);
    else for (const member of group) stale.add(member);
  }
  // A new file waits outside a stack that cannot be read again.
  const added = wanted
    .filter(({ part }) => !isHeld(held, part))
    .map((one) => {
      const mates = stackMates(held, wanted, one.part);
      const group = mates.length > 0 ? withCompanions(held, mates) : [];
      if (!group.every(wishFor)) return unstacked(one);
      if (group.length > 0 && hasEdits(group) && !mayReplace) {
        heldBack.push(...mates.filter((part) => !heldBack.includes(part)), unstacked(one).part);
        return unstacked(one);
      }
      for (const member of group) stale.add(member);
      return one;
    });
  const kept = held.parts.filter((part) => !stale.has(part));
  const read = wanted.flatMap((one) =>
    kept.some((part) => isSamePart(part, one.part))
      ? []
      : (added.find(({ part }) => isSamePart(part, one.part)) ?? one),
  );
  return { kept, dropped: isAll([...stale]) ? undefined : [...stale], read, heldBack };
}

/** Whether the choices only say what was detected anyway. */
function onlyConfirms(held: Held, part: Part, wish: Part): boolean {
  const detected = new Map(choicesIn(reportOf(held, part)).map(({ key, value }) => [key, value]));
  return (
    part.source.revision === wish.source.revision &&
    Object.entries(wish.choices).every(([key, value]) => value === (part.choices[key] ?? detected.get(key)))
  );
}

/** What is left of the visitor's edits once the plan has been carried out. */
export function editsAfter(held: Held, state: EditState, { dropped }: Plan): Omit<EditState, "reading"> {
  if (!dropped) return { edits: 0, tables: new Map() };
  const gone = dropped.flatMap((part) => tablesOf(held, part));
  const tables = new Map([...state.tables].filter(([name]) => !gone.includes(name)));
  const left = [...tables.values()].reduce((sum, { edits }) => sum + edits, 0);
  return {
    tables,
    edits: tables.size === state.tables.size ? state.edits : Math.min(state.edits, left),
    hasUncountedEdits: state.hasUncountedEdits && dropped.length < held.parts.length,
  };
}
