import { ENGLISH_MONTHS } from "../iso-dates";

/** German, French, Spanish, Italian, Portuguese and Dutch. */
const OTHER_NAMES = [
  "januar jänner janvier enero gennaio janeiro januari",
  "februar février febrero febbraio fevereiro februari",
  "märz mrz mars marzo março maart mrt",
  "avril abril aprile",
  "mai mayo maggio maio mei",
  "juni juin junio giugno junho",
  "juli juillet julio luglio julho",
  "août agosto augustus",
  "septembre septiembre settembre setembro",
  "oktober octobre octubre ottobre outubro",
  "novembre noviembre novembro",
  "dezember décembre diciembre dicembre dezembro",
];

/** Each name whole, and cut to three or four letters. */
const MONTH_OF_WORD = new Map(
  ENGLISH_MONTHS.flatMap((english, i) =>
    [english.toLowerCase(), ...OTHER_NAMES[i]!.split(" ")].flatMap((name) =>
      [name, name.slice(0, 3), name.slice(0, 4)].map((word) => [word, i + 1] as const),
    ),
  ),
);
// It starts both juin and juillet.
MONTH_OF_WORD.delete("jui");

/** From 1. */
export function monthOf(word: string): number | undefined {
  return MONTH_OF_WORD.get(word.toLowerCase());
}
