-- The source's name for where the event was.
ALTER TABLE events ADD COLUMN place TEXT NOT NULL DEFAULT '';
ALTER TABLE revisions ADD COLUMN place TEXT NOT NULL DEFAULT '';

-- Whether the version came as history. Null in rows older than this column.
ALTER TABLE revisions ADD COLUMN backfill INTEGER;

-- A feed may give one id to several earthquakes.
-- The key's columns come first, or the integrity check of SQLite 3.40 reports nulls that are not there.
CREATE TABLE shared_names (
    key TEXT NOT NULL,
    report_id INTEGER NOT NULL REFERENCES reports,
    feed TEXT NOT NULL,
    PRIMARY KEY (key, report_id)
) WITHOUT ROWID;
INSERT INTO shared_names SELECT key, report_id, feed FROM names;
DROP TABLE names;
ALTER TABLE shared_names RENAME TO names;
CREATE INDEX names_by_report ON names (report_id);

-- Which types are earthquakes has been corrected.
UPDATE events SET earthquake = NOT earthquake
WHERE earthquake != (lower(trim(replace(replace(event_type, '_', ' '), '-', ' '), ' .')) IN (
    '', 'aftershock', 'bb', 'bdc', 'damaging earthquake', 'de', 'deprem', 'distant earthquake', 'earthquake', 'eq',
    'erdbeben', 'fe', 'felt earthquake', 'fluid extraction', 'fluid injection', 'fm', 'foreshock', 'gempa',
    'gempa bumi', 'induced', 'induced earthquake', 'induced or triggered event', 'ke', 'ki', 'known earthquake',
    'le', 'local', 'local earthquake', 'main shock', 'mainshock', 'ne', 'ni', 'normal', 'not reported', 'not set',
    'null', 'oblique', 'quake', 're', 'regional', 'regional earthquake', 'reservoir loading', 'reverse', 'se',
    'seisme', 'si', 'sismo', 'strike slip', 'suspected earthquake', 'séisme', 'tectonic', 'tectonic earthquake',
    'teleseism', 'terremoto', 'thrust', 'ts', 'ue', 'ui', 'uk', 'unknown', 'volcano tectonic',
    'volcano tectonic earthquake', 'vt', '地震', '天然地震'
));
