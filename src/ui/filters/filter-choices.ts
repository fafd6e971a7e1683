import type { Kind } from "../../common/kinds";

const ORDERED = "gt gte lt lte";
const EQUAL = "exact not in notin";

/** The keys of the operators that suit each kind of column. The first is the one to start with. */
export const SUITABLE: Record<Kind, string> = {
  number: `${EQUAL} ${ORDERED} isblank notblank`,
  time: `date ${ORDERED} exact not isblank notblank`,
  list: "arraycontains arraynotcontains contains isblank notblank",
  object: "contains notcontains isblank notblank",
  key: `${EQUAL} isblank notblank`,
  bytes: "notnull isnull hex",
  text: `${EQUAL} contains notcontains startswith endswith isblank notblank`,
};
