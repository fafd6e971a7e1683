"""Fills in what Jinja2 draws for each case in recorded.json.

Add a case as ["SOURCE"], then run: apt install python3-jinja2 && /usr/bin/python3 record.py && npm run format
"""

import json
import pathlib
import sqlite3

import jinja2

path = pathlib.Path(__file__).with_name("recorded.json")
recorded = json.loads(path.read_text())

database = sqlite3.connect(":memory:")
database.row_factory = sqlite3.Row
ROWS = """select 'oak' as name, 1 as "2020", 2.0 as size union all select 'Ash', 1, 3.5"""


def render(source):
    environment = jinja2.Environment(
        loader=jinja2.DictLoader(recorded["parts"]),
        autoescape=True,
        extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"],
    )
    # jinja.test.ts has the same.
    return environment.from_string(source).render(
        n=None,
        yes=True,
        price=12.0,
        big=9007199254740993,
        words=["pear", "Fig", "plum"],
        html="<a href='x'>&</a>",
        d={"z": 1, "a": 2},
        rows=database.execute(ROWS).fetchall(),
        zip=zip,
    )


recorded["recordedWith"] = f"Jinja2 {jinja2.__version__}, autoescape on"
recorded["cases"] = [[source, render(source)] for source, *_ in recorded["cases"]]
path.write_text(json.dumps(recorded, indent=2, ensure_ascii=False) + "\n")
