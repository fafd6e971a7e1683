-- A deterministic table of another shape than trips: 24 columns, mostly text, the facets after the long text,
-- some rows that overflow their page, and gaps in the rowids. Its 200,000 rows are about 200 MB.
create table articles (
  id integer primary key,
  slug text, title text, summary text, body text,
  section text, language text, status text, author text, published text, url text, keywords text,
  words integer, score real, views integer, shares integer, comments integer, revision integer,
  is_paid integer, is_featured integer, latitude real, longitude real, editor_id integer, source_id integer
);
with recursive n(i, r) as (
  select 1, 16807
  union all
  select i + 1, r * 48271 % 2147483647 from n where i < 200000
)
insert into articles
select
  i * 3 + r % 3,
  printf('story-%x-%d', r, i),
  printf('Report %x on item %d of the week', r, r % 977),
  printf('What %d readers in district %d said about plan %x, and what happens next.', r % 5000, r % 90, r / 7),
  replace(hex(zeroblob(iif(r % 50 = 0, 250, 8 + r / 3 % 20))), '00', printf('paragraph %x goes on. ', r % 1000003)),
  json_extract('["World","Politics","Business","Science","Sport","Culture","Local news"]', '$[' || (r / 13 % 7) || ']'),
  json_extract('["en","en","en","fr","de","es",null]', '$[' || (r / 17 % 7) || ']'),
  case r / 101 % 10 when 0 then 'draft' when 1 then 'withdrawn' else 'published' end,
  printf('Desk %d', r / 29 % 1500),
  strftime('%Y-%m-%dT%H:%M:%SZ', 1704067200 + r % 31536000, 'unixepoch'),
  printf('https://example.com/%d/%x', 2024, r),
  printf('k%d, k%d, k%d', r % 40, r / 41 % 40, r / 43 % 40),
  100 + r / 31 % 900, 3 + r / 11 % 9000 / 100.0, r / 37 % 100000, r / 47 % 900, r / 53 % 300, r / 59 % 12,
  r / 61 % 2, r / 67 % 20 = 0, 36 + r % 2400000 / 100000.0, -9 + r / 5 % 3800000 / 100000.0, r / 71 % 60, r / 73 % 400
from n;

-- With a second table, the file opens on its list of tables, and no column is read unasked.
create table corrections (article_id integer references articles (id), note text);
