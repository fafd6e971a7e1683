export type DumpDialect = "mysql" | "postgres";

type Signs = [DumpDialect, RegExp][];

/** What the dump programs write. */
const DUMP_SIGNS: Signs = [
  [
    "mysql",
    /^(?:(?:--|#) (?:MySQL|MariaDB|phpMyAdmin SQL|Adminer .*MySQL) .*dump|-- phpMyAdmin|\/\*M?!\d{5}|\) ENGINE ?=|LOCK TABLES `|INSERT INTO `.*\\')/im,
  ],
  [
    "postgres",
    /^(?:-- PostgreSQL database (?:cluster )?dump|SET (?:client_encoding|statement_timeout|search_path)\b|\\?COPY .* FROM stdin\b|(?:CREATE TABLE|INSERT INTO) public\.)/im,
  ],
];

/** What people write for one server, and SQLite lacks. */
const SCRIPT_SIGNS: Signs = [
  ["postgres", /^\s*\\(?:c|connect|i|ir|copy|set|echo)\s/m],
  [
    "mysql",
    /\bauto_increment\b|\bengine\s*=\s*\w|\w\s+enum\s*\(\s*'|^\s*(?:use\s+[\w`$-]+\s*(?:;|$)|delimiter\s+\S+\s*$|source\s+\S+\.\w+|insert\s+ignore\s|load\s+data\s|lock\s+tables\s|set\s+(?:@|names\s|foreign_key_checks|autocommit|sql_mode))/im,
  ],
  [
    "postgres",
    /\w"?\s+(?:(?:big|small)?serial|bytea|jsonb|timestamptz)\s*(?:[,)]|primary|not|unique)|'::\w|\bas\s+identity\b|\bowner\s+to\b|\bfrom\s+stdin\b|\bpartition\s+of\b|\binherits\s*\(|^\s*(?:create\s+(?:extension|sequence|domain|type)|alter\s+table\s+only|set\s+datestyle|copy\s.*\sfrom)\s/im,
  ],
];
const ANY_SERVER =
  /^\s*(?:(?:create|drop)\s+(?:database|schema)\s|start\s+transaction\b|drop\s+table\s[^;]*\scascade\s*;|alter\s+table\s+\S+\s+add\s+(?:constraint|primary\s+key|foreign\s+key)\b)/im;
const OTHER_SERVERS: [string, RegExp][] = [
  ["SQL Server", /^\s*go\s*$|\[dbo\]|\bidentity\s*\(\s*\d+\s*,|\bset\s+(?:nocount|identity_insert)\b/im],
  ["Oracle", /\bn?varchar2\s*\(/i],
];

/** Without its comments and the contents of its strings, which may say anything. */
export function codeOf(script: string): string {
  return script.replace(/--.*|^#.*|\/\*[^]*?\*\/|'[^']*'/gm, (found) => (found.startsWith("'") ? "''" : " "));
}

/** The program that wrote a dump, by its start. */
export function dumpDialect(head: string): DumpDialect | undefined {
  return DUMP_SIGNS.find(([, sign]) => sign.test(head))?.[0];
}

/** The server that a script is for, whether a program or a person wrote it. */
export function scriptDialect(head: string, likely?: DumpDialect): DumpDialect | undefined {
  const dumped = dumpDialect(head);
  if (dumped || otherServer(head)) return dumped;
  const code = codeOf(head);
  const signed = SCRIPT_SIGNS.find(([, sign]) => sign.test(code))?.[0];
  if (signed || !ANY_SERVER.test(code)) return signed;
  return code.includes("`") ? "mysql" : (likely ?? "postgres");
}

/** The name of a server whose scripts Loupe does not read. */
export function otherServer(head: string): string | undefined {
  const code = codeOf(head);
  return OTHER_SERVERS.find(([, sign]) => sign.test(code))?.[0];
}
