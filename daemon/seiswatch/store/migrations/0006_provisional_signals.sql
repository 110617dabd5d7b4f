-- Whether the signal was computed while the region's history was being rebuilt. A later row confirms or corrects it.
ALTER TABLE signals ADD COLUMN provisional INTEGER NOT NULL DEFAULT 0;
