export { columnKinds, type ColumnKind } from "./verdict";
