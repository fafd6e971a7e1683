import { decimalsOf, type Mark, type TypedNumber } from "../../common/typed/numbers";
import { KIND, kindOfLongNumeral } from "../table/numerals";
import { Clashes } from "./clashes";

const EXAMPLES = 3;
const PLAIN = /^-?\d*\.?\d+(?:e[+-]?\d+)?$/i;
/** Matches 101,102, which may be a list. 1,102 and 101,002 can only be thousands. */
const MAY_BE_LIST = /^[1-9]\d\d(?:[, ][1-9]\d\d)+$/;
/** The items of a list of rooms or pages differ by no more than this. */
const NEAR = 100;

/** Such as 10,12, which is more like two pages than an amount. */
function isNearPair(cell: string): boolean {
  const [first = NaN, second = NaN] = cell.split(",").map(Number);
  return second >= 10 && second > first && second - first < 10;
}

/** A column's numbers under one decimal mark. */
export class UnderMark {
  /** How many cannot be read so, and the first of them. */
  misfits = 0;
  misfit: string | undefined;
  kinds: number = KIND.NONE;
  sum = 0;
  group: string | undefined;
  fewestDecimals = Infinity;
  mostDecimals = 0;
  /** A cell with more digits than SQLite holds, and one that only an INTEGER holds. */
  tooLong: string | undefined;
  longInteger: string | undefined;
  /** A decimal that loses only the last digits of its fraction. */
  rounded: string | undefined;
  readonly clashes = new Clashes();

  /** @param numeral Undefined if the cell is no number under this mark. */
  add(cell: string, numeral: string | undefined): void {
    if (numeral === undefined) {
      this.misfits++;
      this.misfit ??= cell;
      return;
    }
    const value = Number(numeral);
    this.addKind(cell, value, kindOfLongNumeral(numeral));
    this.clashes.add(value, numeral);
    this.sum += value;
    const decimals = /e/i.test(numeral) ? 0 : decimalsOf(numeral);
    this.fewestDecimals = Math.min(this.fewestDecimals, decimals);
    this.mostDecimals = Math.max(this.mostDecimals, decimals);
  }

  addKind(cell: string, value: number, kind: number): void {
    this.kinds |= kind === KIND.TEXT ? KIND.REAL : kind;
    if (kind === KIND.LONG_INTEGER) this.longInteger ??= cell;
    if (kind !== KIND.TEXT || !/\d/.test(cell)) return;
    if (Number.isInteger(value) || !Number.isFinite(value)) return void (this.tooLong ??= cell);
    this.rounded ??= cell;
    this.clashes.hasRounded = true;
  }
}

export interface UnitSeen {
  prefix: string;
  suffix: string;
  count: number;
  example: string;
}

/** What the cells of a column that look like numbers have in common. */
export class NumberSurvey {
  count = 0;
  readonly under: Record<Mark, UnderMark> = { point: new UnderMark(), comma: new UnderMark() };
  /** Of the numerals that need no parsing, which are nearly all. */
  readonly plain = {
    count: 0,
    zeros: 0,
    sum: 0,
    least: Infinity,
    greatest: -Infinity,
    example: "",
    whole: "",
  };
  /** By the unit without its spaces. */
  readonly units = new Map<string, UnitSeen>();
  /** Cells whose value depends on the mark, such as 12.500. */
  readonly twofold: string[] = [];
  /** The first of those that are more than a plain numeral. */
  spelled: string | undefined;
  padded: string | undefined;
  /** One such as 1.10, which as a version is not 1.1. */
  trailingZero: string | undefined;
  hasMinus = false;
  readonly signs = { plus: 0, oddMinus: "", example: "", longPlus: "" };
  /** Whether some comma is followed by two digits, or has a unit or groups with it, as a list's would not. */
  hasEvidentComma = false;
  /** Grouped whole numbers of one length, as phone numbers and IP addresses are. */
  readonly lookalikes = { count: 0, length: 0 };
  /** Of those with thousands marked. One such as 101,102 may be a list instead. */
  readonly groups = { areEvident: false, doubtful: "", areNear: true, lengthsDiffer: false };

  addPlain(value: number, cell: string): void {
    const { plain } = this;
    this.count++;
    plain.count++;
    plain.sum += value;
    if (!Number.isInteger(value)) this.under.point.clashes.add(value, cell);
    if (value < plain.least) plain.least = value;
    if (value > plain.greatest) plain.greatest = value;
    if (value === 0) plain.zeros++;
    else if (!plain.whole) [plain.whole, plain.example] = [cell, plain.example || cell];
  }

  /** A number that its format stores as one, and that so has no mark. */
  addStored(numeral: string): void {
    const [value, kind] = [Number(numeral), kindOfLongNumeral(numeral)];
    if (kind !== KIND.INTEGER) {
      this.under.point.addKind(numeral, value, kind);
      this.under.comma.addKind(numeral, value, kind);
    }
    this.addPlain(value, numeral);
  }

  add(cell: string, number: TypedNumber): void {
    const { point, comma, prefix, suffix, separators, oddSign } = number;
    this.count++;
    this.under.point.add(cell, point);
    this.under.comma.add(cell, comma);
    const hasUnit = prefix !== "" || suffix !== "";
    if (hasUnit) this.addUnit(cell, number);
    else if (Number(point ?? comma) === 0) this.plain.zeros++;
    else this.plain.example ||= cell;

    if (point && comma && point !== comma && this.twofold.length < EXAMPLES) this.twofold.push(cell);
    if (point && /^[^.]/.test(separators)) this.addGrouped(cell, separators[0]!);
    if (comma && /^[^,]/.test(separators)) this.under.comma.group ??= separators[0];
    if (!this.spelled && !PLAIN.test(cell)) this.spelled = cell;
    if (number.isPadded && !hasUnit) this.padded ??= cell;
    if (/\.\d+0$/.test(cell)) this.trailingZero ??= cell;
    this.hasEvidentComma ||=
      separators.endsWith(",") &&
      (hasUnit || separators.length > 1 || (/,\d\d$/.test(cell) && !isNearPair(cell)));
    if (oddSign) this.addSign(cell, oddSign);
    else this.hasMinus ||= (point ?? comma)!.startsWith("-");
    if (!hasUnit && /^(?: {2,}|\.{2,})$/.test(separators)) {
      this.lookalikes.length ||= cell.length;
      if (cell.length === this.lookalikes.length && cell.length > 10) this.lookalikes.count++;
    }
  }

  sumUnder(mark: Mark): number {
    return this.plain.sum + this.under[mark].sum;
  }

  private addGrouped(cell: string, separator: string): void {
    const { groups } = this;
    this.under.point.group ??= separator;
    groups.areEvident ||= !MAY_BE_LIST.test(cell);
    if (groups.areEvident) return;
    groups.doubtful ||= cell;
    groups.lengthsDiffer ||= cell.length !== groups.doubtful.length;
    const items = cell.split(separator).map(Number);
    groups.areNear &&= Math.max(...items) - Math.min(...items) <= NEAR;
  }

  private addUnit(cell: string, { prefix, suffix }: TypedNumber): void {
    const key = prefix.trim() + suffix.trim();
    const seen = this.units.get(key);
    if (seen) seen.count++;
    else this.units.set(key, { prefix, suffix, count: 1, example: cell });
  }

  private addSign(cell: string, sign: NonNullable<TypedNumber["oddSign"]>): void {
    if (sign === "plus") this.signs.plus++;
    else this.signs.oddMinus ||= cell;
    this.signs.example ||= cell;
    if (/^\+[\d ]{6,}$/.test(cell)) this.signs.longPlus ||= cell;
  }
}
