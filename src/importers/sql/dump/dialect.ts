export type DumpDialect = "mysql" | "postgres";

const SIGNS: [DumpDialect, RegExp][] = [
  [
    "mysql",
    /^(?:(?:--|#) (?:MySQL|MariaDB|phpMyAdmin SQL|Adminer .*MySQL) .*dump|-- phpMyAdmin|\/\*M?!\d{5}|\) ENGINE ?=|LOCK TABLES `|INSERT INTO `.*\\')/im,
  ],
  [
    "postgres",
    /^(?:-- PostgreSQL database (?:cluster )?dump|SET (?:client_encoding|statement_timeout|search_path)\b|COPY .* FROM stdin;|(?:CREATE TABLE|INSERT INTO) public\.)/im,
  ],
];

/** The program whose dump a script seems to be, by its start. */
export function dumpDialect(head: string): DumpDialect | undefined {
  return SIGNS.find(([, sign]) => sign.test(head))?.[0];
}
