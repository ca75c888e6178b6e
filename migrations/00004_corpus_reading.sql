-- +goose Up

-- How a corpus's file is read, as the JSON of a store.Reading. It has no format
-- until what was detected has been filled in, which schema 1 did not do.
ALTER TABLE corpora ADD COLUMN reading TEXT NOT NULL DEFAULT '{}';
UPDATE corpora SET reading = json_object('column', text_column, 'sheet', sheet, 'encoding', encoding, 'header_row', header_row);
ALTER TABLE corpora DROP COLUMN text_column;
ALTER TABLE corpora DROP COLUMN sheet;
ALTER TABLE corpora DROP COLUMN encoding;
ALTER TABLE corpora DROP COLUMN header_row;
