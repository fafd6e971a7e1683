import { BUILT_IN_PLACE, DEFAULT_MARKUP, PART, TOP_BAR } from "./renderer";

const BASE = `{% import "_crumbs.html" as crumbs with context %}<!doctype html>
<html><head><title>{% block title %}{% endblock %}</title>{% block extra_head %}{% endblock %}</head>
<body class="{% block body_class %}{% endblock %}">
{% block nav %}<i ${TOP_BAR}></i>{% block crumbs %}{% endblock %}{% endblock %}
{% block messages %}{% endblock %}
<section class="content">{% block content %}{% endblock %}</section>
<footer class="ft">{% block footer %}{% include "_footer.html" %}{% endblock %}</footer>
</body></html>`;

/** The links from the home page to this one. */
export const CRUMBS = "default:crumbs.html";

/** A `base.html` that was written for an earlier Datasette leaves the block `nav` empty for them, and has no `crumbs`. */
const CRUMBS_IN_NAV = `{% block nav %}{% set own = super() %}{{ own if own|trim else self.crumbs() }}{% endblock %}`;

const page = (parts = ""): string => `{% extends "base.html" %}
{% import "_crumbs.html" as crumbs %}
{% block title %}{{ _title }}{% endblock %}
{% block crumbs %}{% include "${CRUMBS}" %}{% endblock %}
{% block content %}<div ${BUILT_IN_PLACE}></div>${parts}{% endblock %}`;

const DESCRIPTION = `<div ${PART}="description">{% block description_source_license %}{% include "_description_source_license.html" %}{% endblock %}</div>`;
const ROWS = `{% if _own_rows %}<div ${PART}="rows">{% include _own_rows %}</div>{% endif %}`;

const CREDITS = `{% for key, name in [("source", "Source"), ("license", "Licence"), ("about", "About")] %}
{% set url = metadata[key ~ "_url"] %}
{% if metadata[key] or url %}<span>{{ name }}: {% if url %}<a href="{{ url }}">{{ metadata[key] or url }}</a>{% else %}{{ metadata[key] }}{% endif %}</span>{% endif %}
{% endfor %}`;

const TABLE = `<div class="table-wrapper"><table class="rows-and-columns">
<thead><tr>{% for column in display_columns %}<th class="col-{{ to_css_class(column.name) }}" scope="col">{{ column.name }}</th>{% endfor %}</tr></thead>
<tbody>{% for row in display_rows %}<tr>
{% for cell in row %}<td class="col-{{ to_css_class(cell.column) }} type-{{ cell.value_type }}">{{ cell.value }}</td>{% endfor %}
</tr>{% endfor %}</tbody></table></div>`;

/** Their work is the built-in page's, so they can be included but draw nothing. */
export const EMPTY_PARTIALS = [
  "_action_menu.html",
  "_close_open_menus.html",
  "_codemirror.html",
  "_codemirror_foot.html",
  "_facet_results.html",
  "_suggested_facets.html",
];

/** For a page that has no template of its own name. */
export const OTHER_PAGE = "default:page.html";

/** Stand-ins for Datasette's own templates, with the same names and blocks. Their content is the built-in page. */
const DEFAULTS: Record<string, string> = {
  "base.html": BASE,
  "index.html": page(DESCRIPTION),
  "database.html": page(DESCRIPTION),
  "query.html": page(DESCRIPTION),
  "table.html": page(DESCRIPTION + ROWS),
  "row.html": page(DESCRIPTION + ROWS),
  "error.html": page(),
  "_table.html": TABLE,
  "_footer.html": `<div ${DEFAULT_MARKUP} class="credits">${CREDITS}</div>`,
  "_description_source_license.html": `<div ${DEFAULT_MARKUP}>
<div class="metadata-description">{{ metadata.description_html|safe if metadata.description_html else metadata.description }}</div>
<p class="credits">${CREDITS}</p></div>`,
  "_crumbs.html": `{% macro nav(request, database=none, table=none) %}<p class="crumbs">
{% for item in crumb_items(request, database, table) %}<a href="{{ item.href }}">{{ item.label }}</a>{{ " / " if not loop.last }}{% endfor %}
</p>{% endmacro %}`,
  ...Object.fromEntries(EMPTY_PARTIALS.map((name) => [name, ""])),
};

/** A site's templates over the defaults, each of which is also there as `default:NAME`. */
export function withDefaultTemplates(sources: ReadonlyMap<string, string>): Map<string, string> {
  const hasCrumbsBlock = /\bblock\s+crumbs\b/.test(sources.get("base.html") ?? BASE);
  const fitted = (source: string): string =>
    source.includes(BUILT_IN_PLACE) && !hasCrumbsBlock ? source + CRUMBS_IN_NAV : source;
  const defaults = Object.entries(DEFAULTS).map(([name, source]) => [name, fitted(source)] as const);
  return new Map([
    ...defaults,
    ...defaults.map(([name, source]) => [`default:${name}`, source] as const),
    [OTHER_PAGE, fitted(page())],
    [
      CRUMBS,
      `{% import "_crumbs.html" as crumbs %}<div ${DEFAULT_MARKUP}="crumbs">{{ crumbs.nav(request, database|default(none), table|default(none)) }}</div>`,
    ],
    ...sources,
  ]);
}
