-- The source's name for where the event was.
ALTER TABLE events ADD COLUMN place TEXT NOT NULL DEFAULT '';
ALTER TABLE revisions ADD COLUMN place TEXT NOT NULL DEFAULT '';

-- Whether the version came as history. Null in rows older than this column.
ALTER TABLE revisions ADD COLUMN backfill INTEGER;

-- A feed may give one id to several earthquakes.
CREATE TABLE shared_names (
    key TEXT NOT NULL,
    feed TEXT NOT NULL,
    report_id INTEGER NOT NULL REFERENCES reports,
    PRIMARY KEY (key, report_id)
) WITHOUT ROWID;
INSERT INTO shared_names SELECT key, feed, report_id FROM names;
DROP TABLE names;
ALTER TABLE shared_names RENAME TO names;
CREATE INDEX names_by_report ON names (report_id);
