-- The sample: real birds and places, and an invented log of sightings.
-- Rebuild it with: rm birds.db && sqlite3 birds.db < birds.sql
create table sites (
  id integer primary key,
  name text not null,
  country text,
  habitat text,
  latitude real,
  longitude real
);
insert into sites values
  (1, 'Minsmere', 'United Kingdom', 'wetland', 52.25, 1.62),
  (2, 'Isle of May', 'United Kingdom', 'sea cliff', 56.19, -2.56),
  (3, 'Camargue', 'France', 'wetland', 43.52, 4.57),
  (4, 'Fontainebleau', 'France', 'forest', 48.41, 2.66),
  (5, 'Doñana', 'Spain', 'wetland', 37.0, -6.45),
  (6, 'Monfragüe', 'Spain', 'mountain', 39.84, -6.03),
  (7, 'Texel', 'Netherlands', 'shore', 53.08, 4.8),
  (8, 'Białowieża', 'Poland', 'forest', 52.73, 23.87),
  (9, 'Danube Delta', 'Romania', 'wetland', 45.17, 29.3),
  (10, 'Runde', 'Norway', 'sea cliff', 62.4, 5.62),
  (11, 'Falsterbo', 'Sweden', 'shore', 55.38, 12.82),
  (12, 'Gran Paradiso', 'Italy', 'mountain', 45.52, 7.27);

create table species (
  id integer primary key,
  name text not null,
  scientific_name text,
  habitat text,
  wingspan real
);
insert into species values
  (1, 'Pied avocet', 'Recurvirostra avosetta', 'wetland', 0.78),
  (2, 'Common kingfisher', 'Alcedo atthis', 'wetland', 0.25),
  (3, 'Eurasian spoonbill', 'Platalea leucorodia', 'wetland', 1.22),
  (4, 'Western marsh harrier', 'Circus aeruginosus', 'wetland', 1.22),
  (5, 'Grey heron', 'Ardea cinerea', 'wetland', 1.85),
  (6, 'Atlantic puffin', 'Fratercula arctica', 'sea cliff', 0.55),
  (7, 'Northern gannet', 'Morus bassanus', 'sea cliff', 1.72),
  (8, 'Black-legged kittiwake', 'Rissa tridactyla', 'sea cliff', 1.0),
  (9, 'Black woodpecker', 'Dryocopus martius', 'forest', 0.7),
  (10, 'Eurasian nuthatch', 'Sitta europaea', 'forest', 0.24),
  (11, 'Tawny owl', 'Strix aluco', 'forest', 0.95),
  (12, 'Golden eagle', 'Aquila chrysaetos', 'mountain', 2.1),
  (13, 'Griffon vulture', 'Gyps fulvus', 'mountain', 2.55),
  (14, 'Rock bunting', 'Emberiza cia', 'mountain', 0.24),
  (15, 'Eurasian oystercatcher', 'Haematopus ostralegus', 'shore', 0.83),
  (16, 'Sanderling', 'Calidris alba', 'shore', 0.42),
  (17, 'Sandwich tern', 'Thalasseus sandvicensis', 'shore', 0.95);

create table sightings (
  id integer primary key,
  seen_at text,
  species_id integer references species (id),
  site_id integer references sites (id),
  birds integer,
  weather text,
  tags text,
  note text
);
with recursive
  dice (i, r) as (select 1, 20250401 union all select i + 1, r * 48271 % 2147483647 from dice where i < 600),
  pairs as (
    select row_number() over (order by species.id, sites.id) - 1 as n, count(*) over () as total,
      species.id as species_id, sites.id as site_id
    from species join sites using (habitat)
  )
insert into sightings
select
  i,
  strftime('%Y-%m-%d %H:%M', '2025-05-01 05:00', '+' || ((i - 1) / 25) || ' days', '+' || ((i - 1) % 25 * 34 + r % 30) || ' minutes'),
  species_id,
  site_id,
  1 + (r / 7 % 5) * (r / 41 % 4) * (r / 173 % 3),
  '["clear","clear","clear","cloudy","cloudy","windy","rain","mist",null]' ->> (r / 11 % 9),
  '[["feeding"],["feeding","photographed"],["in flight"],["in flight","calling"],["nesting"],["nesting","photographed"],["calling"],["ringed","photographed"],[]]' -> (r / 101 % 9),
  ('["Seen well from the hide","Heard first, then found","Brief views from the path","Watched for half an hour","Picked out through the telescope","Close to the car park"]' ->> (r / 1009 % 6))
    || ('[", in beautiful light.",", carrying food.",", chased off by a crow.",", preening in the open.",", before the wind rose.",".","."]' ->> (r / 10007 % 7))
from dice join pairs on n = r / 13 % total;

create index sightings_by_species on sightings (species_id);
create index sightings_by_site on sightings (site_id);
create virtual table sightings_fts using fts5 (note, content="sightings", content_rowid="id", tokenize="porter");
insert into sightings_fts (sightings_fts) values ('rebuild');

create view site_totals as
select sites.name as site, country, count(distinct species_id) as species, sum(birds) as birds, latitude, longitude
from sightings join sites on sites.id = site_id
group by sites.id;
