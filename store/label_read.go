package store

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"

	"github.com/espalier-ide/espalier/core/corpus"
)

func (d textDigest) short() uint64 { return binary.LittleEndian.Uint64(d[:]) }

// LabelMark changes whenever a grammar's labels do. It is zero if there have never been any.
type LabelMark struct{ deleted, last int64 }

// LabelMark tells cheaply whether a grammar's labels have changed.
func (s *Store) LabelMark(ctx context.Context, grammar int64) (m LabelMark, err error) {
	const read = `SELECT ` + lastDeleted + `, coalesce((SELECT max(id) FROM labels WHERE` + ofGrammar + `), 0)`
	err = s.reader.QueryRowContext(ctx, read, grammar).Scan(&m.deleted, &m.last)
	return m, err
}

// LabelUsage counts the texts that have a label, whether the corpus has them or not, and the bytes of both.
func (s *Store) LabelUsage(ctx context.Context, grammar int64) (texts int, bytes int64, err error) {
	const read = `SELECT count(*), coalesce(sum(octet_length(label) + octet_length(text)), 0) FROM labels WHERE` + ofGrammar + `AND label != ''`
	err = s.reader.QueryRowContext(ctx, read, grammar).Scan(&texts, &bytes)
	return texts, bytes, err
}

// textLabel is a row of labels.
type textLabel struct {
	id          int64
	text, label string
}

func (s *Store) labelsAfter(ctx context.Context, grammar, id int64, most int) ([]textLabel, error) {
	return collect(ctx, s.reader, func(l *textLabel) []any { return []any{&l.id, &l.text, &l.label} },
		`SELECT id, text, label FROM labels WHERE item_id = ?1 AND id > max(?2, `+lastDeleted+`) ORDER BY id LIMIT ?3`, grammar, id, most)
}

// fewLabels is how many labels are read at once with their texts, each of which may be long.
const fewLabels = 64

// LabelChanges returns, by text, the labels that changed from one mark to a later
// one, and maybe after it. A label that was cleared is nil. If they are many, it returns nil.
// Of a text that has labels at several reference times, it tells only that one of them changed.
func (s *Store) LabelChanges(ctx context.Context, grammar int64, from, to LabelMark) (map[string]*corpus.Label, error) {
	rows, err := s.labelsAfter(ctx, grammar, from.last, fewLabels)
	if err != nil || len(rows) == fewLabels || from.deleted != to.deleted {
		return nil, err
	}
	changes := map[string]*corpus.Label{}
	for _, row := range rows {
		if changes[row.text], err = decodeLabel(row.label); err != nil {
			return nil, err
		}
	}
	return changes, nil
}

// labelledDigests returns the short digests of the texts that have a label.
func (s *Store) labelledDigests(ctx context.Context, grammar int64) (map[uint64]bool, error) {
	rows, err := s.reader.QueryContext(ctx, `SELECT digest FROM labels WHERE`+ofGrammar, grammar)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	labelled := map[uint64]bool{}
	for rows.Next() {
		var digest []byte
		if err := rows.Scan(&digest); err != nil {
			return nil, err
		}
		labelled[textDigest(digest).short()] = true
	}
	return labelled, rows.Err()
}

// WithLabels returns the same rows, each with the label that its text has in the
// grammar. It holds a few bytes for each label, and the labels of one batch of rows.
func (s *Store) WithLabels(grammar int64, rows corpus.Source) corpus.Source {
	return func(ctx context.Context, visit func(corpus.Row)) error {
		labelled, err := s.labelledDigests(ctx, grammar)
		if err != nil {
			return err
		} else if len(labelled) == 0 {
			return rows(ctx, visit)
		}
		return inBatches(ctx, rows, func(corpus.Row) bool { return true }, func(batch []corpus.Row) error {
			err := s.fillLabels(ctx, grammar, batch, labelled)
			for i := 0; i < len(batch) && err == nil && ctx.Err() == nil; i++ {
				visit(batch[i])
			}
			return err
		})
	}
}

// LabelledSource is [Store.CorpusSource] with the rows' labels.
func (s *Store) LabelledSource(grammar int64, c Corpus) corpus.Source {
	return s.WithLabels(grammar, s.CorpusSource(grammar, c))
}

func (s *Store) fillLabels(ctx context.Context, grammar int64, batch []corpus.Row, labelled map[uint64]bool) error {
	var digests []string
	var places []int
	for i := range batch {
		digest := KeyOf(batch[i]).digest()
		if !batch[i].Now.IsZero() && !labelled[digest.short()] {
			digest = digestOfText(batch[i].Text)
		}
		if labelled[digest.short()] && batch[i].Status == "" {
			digests, places = append(digests, hex.EncodeToString(digest[:])), append(places, i)
		}
	}
	if len(digests) == 0 {
		return nil
	}
	list, _ := json.Marshal(digests) // of texts, which cannot fail
	const read = `SELECT wanted.key, (SELECT label FROM labels WHERE` + ofGrammar + `AND digest = unhex(wanted.value)) AS found
		FROM json_each(?2) wanted WHERE found != ''`
	found, err := collect(ctx, s.reader, func(l *textLabel) []any { return []any{&l.id, &l.label} }, read, grammar, string(list))
	shared := map[string]*corpus.Label{}
	for i := 0; i < len(found) && err == nil; i++ {
		if shared[found[i].label] == nil {
			shared[found[i].label], err = decodeLabel(found[i].label)
		}
		batch[places[found[i].id]].Label = shared[found[i].label]
	}
	return err
}

// AllLabels returns a row for each text that has a label, also if the corpus no
// longer has that text. They are in the order in which they last changed.
func (s *Store) AllLabels(grammar int64) corpus.Source {
	return func(ctx context.Context, visit func(corpus.Row)) error {
		for after, id := int64(0), 0; ; {
			rows, err := s.labelsAfter(ctx, grammar, after, fewLabels)
			if err != nil || len(rows) == 0 {
				return err
			}
			for _, row := range rows {
				after = row.id
				if row.label == "" {
					continue
				}
				var stored datedLabel
				if err := json.Unmarshal([]byte(row.label), &stored); err != nil {
					return err
				}
				visit(corpus.Row{ID: id, Number: id + 1, Text: row.text, Now: stored.Now, Label: &stored.Label})
				id++
			}
		}
	}
}
