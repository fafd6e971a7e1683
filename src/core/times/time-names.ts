import type { Column } from "../schema/table-info";

const WORDS =
  /^(ts|dt|at|on|when|day|dob|born|due|since|until|start(ed)?|end(ed)?|begin|sent|seen|added|joined|taken|used|visit(ed)?|read|played|last|jd|mod|crt|utc|unix|epoch|julian|chrome|webkit|apple|cocoa|ticks)$/;
const STEMS = /date|time|stamp|creat(ed|ion)|modif|updated|expir|accessed|received|published|deleted|birth/;
/** A length of time, a count or an id can be as large as a time. */
const OTHER_THINGS =
  /^(id|ids|count|total|duration|elapsed|size|bytes|by|zone|offset|timeout|runtime|uptime|lifetime|spent|phone|number|amount|price|cost|value|balance|population)$/;

/** Whether a name such as `created_at`, `lastVisitTime` or `ZDATE`, or a declared type, suggests a time. */
export function isNamedAsTime({ name, type }: Column): boolean {
  if (/date|time/i.test(type)) return true;
  const words = name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^a-z]+/);
  return (
    words.some((word) => WORDS.test(word) || STEMS.test(word)) &&
    !words.some((word) => OTHER_THINGS.test(word))
  );
}
