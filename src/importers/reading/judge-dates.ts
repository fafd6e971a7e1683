import type { Order } from "../../common/typed/dates";
import { excerpt } from "../wording";
import type { DateSurvey } from "./date-survey";
import type { Survey } from "./survey";
import { areFew, isNearly, type Evidence, type Verdict } from "./verdict";

/** Codes such as 10-11-12 can be valid dates by chance, but not this many of them. */
const ENOUGH_TO_BE_DATES = 20;

/** The order that a column's dates allow alone. */
export function orderProvenBy({ dates, others }: Survey): Order | undefined {
  const { dmy, mdy } = dates.misfits;
  if (others.count > dates.typed || dates.short.unslashed > 0 || dmy > 0 === mdy > 0) return undefined;
  return dmy > 0 ? "mdy" : "dmy";
}

/** The order in which most of a column can be read. A year of two digits comes first only where it must. */
export function likeliestOrder({ dates: { misfits, typed } }: Survey, otherwise: Order = "dmy"): Order {
  const { dmy, mdy, ymd } = misfits;
  if (ymd === 0 && Math.min(dmy, mdy) * 2 >= typed && typed > 0) return "ymd";
  return dmy === mdy ? otherwise : dmy < mdy ? "dmy" : "mdy";
}

/** For a column that has more dates or times than numbers. */
export function judgeDates(evidence: Evidence): Verdict {
  const { dates, markers } = evidence.survey;
  if (markers.count > 0 && !evidence.conventions.readsMarkers) return {};
  if (dates.times.count * 2 >= dates.count) return judgeTimes(evidence);
  const verdict = judgeDays(evidence);
  if (dates.times.count === 0 || !verdict.reading || verdict.doubt) return verdict;
  const why = `has ${excerpt(dates.times.example)}, a time with no date. The other cells are read as dates.`;
  return { ...verdict, doubt: { why, between: [verdict.reading, "text"], cells: [] } };
}

function judgeDays(evidence: Evidence): Verdict {
  const { survey, hints, conventions, provenOrder } = evidence;
  const { dates, numbers, others } = survey;
  // Periods of other lengths, such as 2024 or 2024 Q1 among months or ISO dates, are no strays.
  if (dates.typed === dates.months && (numbers.count > 0 || others.hasDigits)) return {};
  if (dates.short.unslashed + dates.dotted.unpadded > 0 && hints.isCode && !hints.isDate) return {};

  const isGiven = conventions.order && dates.misfits[conventions.order] === 0;
  const monthly = monthlyOrder(evidence);
  const order = isGiven ? conventions.order! : likeliestOrder(survey, monthly ?? provenOrder);
  const cells = dates.twofold.length > 0 ? dates.twofold : dates.example ? [dates.example.cell] : [];
  const asText = (why: string, ...between: Order[]): Verdict =>
    isNearly(dates.count, survey) ? { doubt: { why, between: [...between, "text"], cells } } : {};

  const { dmy, mdy } = dates.misfit;
  const isMixed = dates.misfits.dmy > 0 && dates.misfits.mdy > 0 && dmy !== mdy && order !== "ymd";
  if (isMixed) {
    return asText(
      `is text, because ${excerpt(mdy!)} has the day first and ${excerpt(dmy!)} the month.`,
      "dmy",
      "mdy",
    );
  }
  const strays = others.count + numbers.count + dates.misfits[order] + dates.yearless;
  const mayBeCodes = dates.short.unslashed > 0 && !hints.isDate && !isGiven;
  if (mayBeCodes && strays > 0) return {};
  if (!areFew(strays, dates.count - dates.misfits[order] - dates.yearless, evidence)) {
    const stray =
      others.repeatedWord ||
      (others.examples[0] ?? dates.misfit[order] ?? (dates.shortMonths.example || numbers.plain.example));
    return asText(`is text, because ${excerpt(stray)} is not a date.`, order);
  }
  const { shortMonths, series, dotted } = dates;
  if (
    shortMonths.count > dates.yearless &&
    shortMonths.mayBeDays &&
    !series.dmy.isRegular &&
    !hints.isMonthly
  ) {
    const cell = excerpt(shortMonths.example);
    return asText(`has ${cell}, whose number could be a day or a year. It is text until you choose.`, order);
  }
  if (isGiven) return { reading: order };
  const rivals = monthly === order || dates.typed === dates.months ? [order] : rivalsOf(order, dates);
  const isThin = dates.typed < ENOUGH_TO_BE_DATES;
  const mayBeVersions =
    !hints.isDate &&
    (hints.isVersion ? dotted.count > 0 : dotted.unpadded > 0 && isThin && dotted.count === dates.count);
  if (mayBeVersions || (mayBeCodes && !monthly && (isThin || cells[0]!.includes(".")))) {
    return asText(
      `has ${excerpt(cells[0]!)}, which could be a date or a code. It is text until you choose.`,
      ...rivals,
    );
  }
  if (rivals.length === 1) return { reading: order };

  // Countries that write dates with full stops, as in 3.4.2021, put the day first.
  const isLikely = !rivals.includes("ymd") && (provenOrder !== undefined || cells[0]!.includes("."));
  const meanwhile = isLikely
    ? `It is read with the ${order === "dmy" ? "day" : "month"} first`
    : "It is text";
  const why = `has ${excerpt(cells[0]!)}, which could be more than one date. ${meanwhile} until you choose.`;
  return { reading: isLikely ? order : undefined, doubt: { why, between: rivals, cells } };
}

/** The one order in which the dates are a series of months, unless another column proves the other. */
function monthlyOrder({ survey: { dates }, hints, provenOrder }: Evidence): Order | undefined {
  const [order, other] = (["dmy", "mdy"] as const).filter((candidate) => {
    const series = dates.series[candidate];
    return dates.misfits[candidate] === 0 && (hints.isMonthly ? series.isRegular : series.isEvident);
  });
  return other === undefined && (provenOrder ?? order) === order ? order : undefined;
}

/** The orders that fit as well as this one, itself included, and give other dates. */
function rivalsOf(order: Order, { misfits, twofold, short }: DateSurvey): Order[] {
  if (order === "ymd") return [order];
  const rivals: Order[] = misfits.dmy === misfits.mdy && twofold.length > 0 ? ["dmy", "mdy"] : [order];
  // In 21-03-04, the year may come first if the first parts vary less than the last, as years do beside days.
  const mayStartWithYear = short.count > 0 && misfits.ymd === 0 && short.firsts.width < short.lasts.width;
  return mayStartWithYear && order === "dmy" ? [...rivals, "ymd"] : rivals;
}

/** With no AM or PM, 3:45 may be a duration or a score, so it needs seconds or a name that says otherwise. */
function judgeTimes(evidence: Evidence): Verdict {
  const { dates, numbers, others } = evidence.survey;
  const { count, withSeconds, unpadded, hasMeridiem } = dates.times;
  if (count < dates.count) return { remark: "is text, because it has both dates and times of day." };
  if (numbers.count > 0 || others.hasDigits) return {};
  const needsWork = hasMeridiem || (unpadded > 0 && (withSeconds === count || evidence.hints.isTime));
  return needsWork && areFew(others.count, count, evidence) ? { reading: "dmy" } : {};
}
