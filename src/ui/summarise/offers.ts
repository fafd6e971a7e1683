import { foldText } from "../../common/fold-text";
import type { Choice } from "../../core/grouping/view";
import { choiceHeading } from "./chosen";

/** One column, or two to multiply. */
export interface Offer {
  text: string;
  factors: Choice[];
}

export interface Section {
  title: string;
  offers: Offer[];
}

const PRICE = /price|rate$|unit.?cost/i;
const QUANTITY = /quantity|qty|^units|^hours/i;

/** What a line of an order earns is in none of its columns, and a sum of prices would pass for it. */
function amounts(choices: Choice[]): Offer[] {
  const named = (pattern: RegExp, farthest: number): Choice | undefined =>
    choices.find(
      ({ kind, column, path }) => kind === "number" && path.length <= farthest && pattern.test(column),
    );
  const [price, quantity] = [named(PRICE, 1), named(QUANTITY, 0)];
  if (!price || !quantity || price === quantity) return [];
  return [{ text: `${choiceHeading(price)} × ${quantity.column}`, factors: [price, quantity] }];
}

/** The columns that match what was typed, under the table that each is in. */
export function sectionsOf(
  choices: Choice[],
  table: string,
  typed: string,
  wanted: "any" | "numbers" | "amounts",
): Section[] {
  const sections = new Map<string, Offer[]>();
  const words = foldText(typed).split(/\s+/);
  const offer = (title: string, one: Offer): void => {
    const searched = foldText(one.factors.map(choiceHeading).join(" "));
    if (!words.every((word) => searched.includes(word))) return;
    if (!sections.has(title)) sections.set(title, []);
    sections.get(title)!.push(one);
  };
  const suits = ({ kind }: Choice): boolean => wanted === "any" || kind === "number";
  if (wanted === "amounts") for (const amount of amounts(choices)) offer(table, amount);
  for (const choice of choices.filter(suits))
    offer(choice.path.join(" › ") || table, { text: choice.column, factors: [choice] });
  for (const choice of choices.filter((one) => !suits(one)))
    offer("Other columns", { text: choiceHeading(choice), factors: [choice] });
  return [...sections].map(([title, offers]) => ({ title, offers }));
}
