import type { ColumnType, Plugin } from "../../public";

const WEB_ADDRESS = /^https?:\/\/[^\s<>"]+$/i;
const EMAIL_ADDRESS = /^[^\s@<>"?]+@[^\s@<>"?]+\.[^\s@<>"?]+$/;

function linked(name: string, pattern: RegExp, prefix: string, mistake: string): ColumnType {
  const fits = (value: unknown): value is string => typeof value === "string" && pattern.test(value);
  return {
    name,
    render: ({ value }) =>
      fits(value)
        ? Object.assign(document.createElement("a"), {
            href: prefix + value,
            textContent: value,
            rel: "noreferrer",
          })
        : undefined,
    validate: (value) => (value === "" || fits(value) ? undefined : mistake),
  };
}

const json: ColumnType = {
  name: "json",
  validate(value) {
    try {
      if (typeof value === "string") JSON.parse(value);
      return undefined;
    } catch {
      return "it is not valid JSON";
    }
  },
};

/** Datasette's own column types. Any cell that holds JSON is laid out as such, so that type only validates. */
export default {
  registerColumnTypes: () => [
    linked("url", WEB_ADDRESS, "", "it is not an http or https address"),
    linked("email", EMAIL_ADDRESS, "mailto:", "it is not an email address"),
    json,
  ],
} satisfies Plugin;
