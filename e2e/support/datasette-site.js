import { buildDatabase } from "./test.js";

// An invented site about lighthouses, written as it would be for Datasette.

const SQL = `
create table coasts (id integer primary key, name text);
insert into coasts values (1, 'North'), (2, 'West');
create table lights (slug text primary key, name text, coast_id integer references coasts (id), height real,
  visitors integer, latitude real, longitude real, story text, lit text);
insert into lights values
  ('gull', 'Gull Point', 1, 30.0, 1204500, 58.5, -3.1, 'Lit by **paraffin** <script>window.ran = 1</script>', '2024-03-01 10:00:00'),
  ('skerry', 'Skerry <Rock>', 2, 41.5, 980, 56.3, -7.1, 'Storms took the *first* tower.', '2024-05-09T08:30:00+01:00'),
  ('tern', 'Tern Head', 2, null, 15000, 55.6, -6.5, 'A foghorn and a paraffin store.', '2023-11-20');
create table keepers (id integer primary key, name text, light text references lights (slug), note_markdown text);
insert into keepers values (1, 'First keeper', 'gull', 'Kept [the log](/coast/lights)'), (2, 'Second keeper', 'tern', 'Carried paraffin');
create virtual table lights_fts using fts4 (name, story, content="lights");
create virtual table keepers_fts using fts4 (name, note_markdown, content="keepers");
insert into lights_fts (lights_fts) values ('rebuild');
insert into keepers_fts (keepers_fts) values ('rebuild');`;

const METADATA = `
description_html: <p>See <a href="/static/lamp.svg">the lamp</a> <img src="/static/lamp.svg" alt="A lamp" width="16"></p>
extra_css_urls: [/css/site.css]
extra_js_urls: [/static/site.js]
plugins:
  datasette-block-robots: { allow_only_index: true }
  datasette-sitemap:
    base_url: https://example.com/lights
    sql: select '/light/' || slug as path from lights union all select '/light/none'
databases:
  coast:
    tables:
      lights:
        description: Every light on the coast.
        plugins: { datasette-render-markdown: { columns: [story] } }
    queries:
      feed:
        title: Newly lit
        sql: select slug as atom_id, name as atom_title, lit as atom_updated, story as atom_content_html from lights
      near:
        sql: select name, round(haversine(latitude, longitude, 58.5, -3.1, :unit)) as distance from lights order by 2
      visits:
        sql: select name, visitors from lights
        fragment: g.mark=bar&g.x_column=name&g.x_type=ordinal&g.y_column=visitors&g.y_type=quantitative
      pin:
        sql: >-
          select latitude, longitude, json_object('title', name, 'description', 'Go and see', 'link', '/light/' || slug,
          'image', '/static/lamp.svg') as popup from lights where slug = 'gull'
      columns: PRAGMA table_info(coasts);
      add_coast: { sql: "insert into coasts (name) values (:name)", write: true, on_success_message: Added }
`;

const TEMPLATES = {
  "index.html": `<!DOCTYPE html>
<html><head><title>{{ metadata.title }}: all of them</title>
<link rel="stylesheet" href="{{ urls.static("app.css") }}"><link rel="stylesheet" href="/css/home.css">
<link rel="alternate" type="application/atom+xml" href="/coast/feed.atom"></head>
<body class="home"><h1 id="title">{{ metadata.title }}</h1>{{ metadata.description_html|safe }}
<form action="/coast/lights"><input name="name" aria-label="Name"> <button>Find</button></form>
{% for coast in sql("select * from coasts") %}<h2>{{ coast.name.upper() }}</h2>
<ul>{% for light in sql("select * from lights where coast_id = ? order by name", [coast.id]) %}{% include "_light.html" %}{% endfor %}</ul>
{% endfor %}
<p id="total">{{ "{:,}".format(sql("select sum(visitors) from lights", database="coast")[0][0]) }} visitors in {{ databases[0].name }}</p>
</body></html>`,
  "_light.html": `<li><a href="/light/{{ light.slug }}">{{ light["name"] }}</a> {{ light.height ~ " m" if light.height else "unmeasured" }}{{ "." if loop.last else ";" }}</li>`,
  "pages/light/{slug}.html": `{% extends "base.html" %}
{% set found = sql("select * from lights where slug = :slug", {"slug": slug}) %}
{% if not found %}{% set _ = raise_404("No light called " ~ slug) %}{% endif %}
{% block title %}{{ found[0].name }}{% endblock %}
{% block content %}<h1>{{ found[0].name }}</h1><div id="story">{{ render_markdown(found[0].story) }}</div>
<p id="lit">{{ found[0].lit[:10] }}, {{ "%.2f"|format(found[0].latitude) }}, {{ request.args.get("from", "direct") }}</p>
<a href="?from=link">Again</a> <a href="{{ urls.row("coast", "lights", slug) }}">The row</a>
<form method="post" action="/coast/add_coast"><input type="hidden" name="csrftoken" value="{{ csrftoken() }}">
<input name="name" aria-label="Coast"> <button>Add</button></form>
{% markdown %}## From *a tag*{% endmarkdown %}{% endblock %}`,
  "pages/old/{slug}.html": `{{ custom_redirect("/light/" + slug, 301) }}`,
  "404.html": `{% extends "default:error.html" %}{% block content %}<h1>Lost at sea</h1><p id="why">{{ error }}</p>{% endblock %}`,
  "table-coast-lights.html": `{% extends "default:table.html" %}
{% block content %}<p id="lead">{{ count }} lights {{ human_description_en }}</p>{{ super() }}{% endblock %}`,
  "query-coast-near.html": `{% extends "default:query.html" %}{% block content %}
<ol id="near">{% for row in rows %}<li>{{ row.name }} {{ row.distance|int }}</li>{% endfor %}</ol>{{ super() }}{% endblock %}`,
  "_table-coast-keepers.html": `{% for row in display_rows %}<div class="keeper"><h2>{{ row["name"] }}</h2>
{{ row.display("light") }} {{ row.display("note_markdown") }}</div>{% endfor %}`,
  "_description_source_license.html": `<p class="about">{{ metadata.description or "Undescribed." }} From {{ metadata.source }}.</p>`,
  "_footer.html": `Kept by <a href="{{ metadata.source_url }}">{{ metadata.source }}</a>, under {{ metadata.license }}`,
};

const SCRIPT = `
window.heard = [];
document.addEventListener("DOMContentLoaded", () => heard.push("ready"));
document.addEventListener("datasette_init", ({ detail: manager }) => {
  heard.push("init");
  manager.registerPlugin("tides", {
    makeAboveTablePanelConfigs: () => [{ id: "tides", label: "Tides", render: (node) => (node.textContent = "High water") }],
    makeColumnActions: (column) => [{ label: "Note " + column.columnType, onClick: (event) => heard.push(event.type) }],
  });
});
document.addEventListener("loupe_page", ({ detail }) =>
  heard.push(detail.path + " " + document.querySelectorAll("table.rows-and-columns tbody tr").length));`;

export const SITE = {
  "coast.db": await buildDatabase(SQL),
  "metadata.yml": METADATA,
  "assets/site.js": SCRIPT,
  "assets/lamp.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><circle cx="4" cy="4" r="4" fill="gold"/></svg>`,
  "styles/site.css":
    "footer.ft { padding-right: 40px; background: url(/static/lamp.svg) no-repeat right 12px center }",
  "styles/home.css": "body.home { font-family: serif; margin: 2em } h1 { color: rgb(120, 20, 20) }",
  "plugins/tides.py": "@hookimpl\ndef extra_template_vars():\n    return {}\n",
  ...Object.fromEntries(Object.entries(TEMPLATES).map(([name, text]) => [`views/${name}`, text])),
};

/** What followed `datasette` in its deploy command. */
// prettier-ignore
export const DEPLOY = [
  "publish", "cloudrun", "coast.db", "--service", "lights", "--memory", "2Gi", "-m", "metadata.yml",
  "--template-dir", "views", "--plugins-dir=plugins", "--static", "static:assets", "--static=css:styles/",
  "--install", "datasette-template-sql", "--install=datasette-search-all>=1.0", "--install", "datasette-atom",
  "--install", "datasette-vega", "--install", "datasette-graphql", "--extra-options", "--setting default_page_size 2 --cors",
  "--title", "Lights", "--source", "the Coast Trust", "--source_url", "https://example.com/trust", "--license", "CC0",
];
