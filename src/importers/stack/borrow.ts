import { areAlike, stackedName } from "../../common/alike-columns";
import type { ImportedTable, ImportReport } from "../types";

const namesOf = ({ readings = [] }: ImportedTable): string[] => readings.map(({ label }) => label);

/**
 * February's dates may read either way where January's do not. A column that is in doubt takes the reading that the
 * same column proves in the tables which are like its own, if they agree.
 * @returns For each of the report's tables that has such columns, their readings.
 */
export function borrowedReadings(
  report: ImportReport,
  all: ImportReport[],
): Map<string, Map<string, string>> {
  const borrowed = new Map<string, Map<string, string>>();
  // It will be read again, and a table that it shares with other files cannot be dropped.
  if (report.tables.some(({ readings, stackedBy }) => !readings || stackedBy)) return borrowed;
  const delimiterOf = ({ choices }: ImportReport): unknown =>
    choices.find(({ key }) => key === "delimiter")?.value;
  const kin = all.filter(
    (other) => other.format === report.format && delimiterOf(other) === delimiterOf(report),
  );
  for (const table of report.tables) {
    const doubted = table.readings!.filter(({ doubt }) => doubt);
    if (doubted.length === 0) continue;
    const proofs = kin
      .flatMap(({ tables }) => tables)
      .filter((other) => areAlike(namesOf(table), namesOf(other)))
      .flatMap((other) => other.proofs ?? []);
    const readings = new Map<string, string>();
    for (const { label, options } of doubted) {
      const name = stackedName(label);
      const [proven, rival] = new Set(
        proofs.filter(([column]) => column === name).map(([, reading]) => reading),
      );
      const isOffered = options.some(({ value, outcome }) => outcome && value === proven);
      if (isOffered && !rival && !table.proofs?.some(([column]) => column === name))
        readings.set(name, proven!);
    }
    if (readings.size > 0) borrowed.set(table.name, readings);
  }
  return borrowed;
}
