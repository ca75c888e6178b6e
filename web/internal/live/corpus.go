package live

import (
	"cmp"
	"context"
	"errors"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// loadCorpus makes c the session's corpus.
func (s *session) loadCorpus(ctx context.Context, c store.Corpus) {
	s.persist(ctx, "the corpus cannot be loaded", func() error {
		data, err := s.sharedCorpus(ctx, c)
		if errors.Is(err, store.ErrNotFound) {
			return nil // it has been replaced, and the next one is loaded
		} else if err == nil {
			s.change(ctx, func() { s.corpus = data })
			s.followLabels()
		}
		return err
	})
}

// sharedCorpus returns the rows of c, which the room's sessions share. Whoever needs them first pays for them.
func (s *session) sharedCorpus(ctx context.Context, c store.Corpus) (_ *dataset, err error) {
	r, data := s.room, newDataset(protocol.CorpusData)
	data.corpus = c
	shared := r.corpus.Load()
	if shared != nil && shared.corpus.ID == c.ID {
		return shared, nil
	}
	if r.corpus.CompareAndSwap(shared, nil); c.ID == 0 {
		return data, nil
	}
	bytes, err := s.hub.Store.CorpusBytes(ctx, r.grammar, c)
	if err != nil {
		return nil, err
	}
	r.loading.Lock()
	defer r.loading.Unlock()
	if shared := r.corpus.Load(); shared != nil && shared.corpus.ID == c.ID {
		return shared, nil
	}
	if err := keep(ctx, s, data, int(bytes)+corpus.IndexBytesPerRow*c.Rows); err != nil {
		return nil, err
	}
	read := func(ctx context.Context) { err = cmp.Or(r.read(ctx, data), data.findEqualRows(ctx)) }
	if stopped := s.account.Run(ctx, schedule.Brief, read); stopped != nil || err != nil {
		return nil, errors.Join(stopped, err)
	}
	r.corpus.Store(data)
	return data, nil
}

// read fills in the rows of a dataset.
func (r *room) read(ctx context.Context, data *dataset) error {
	c := data.corpus
	data.rows, data.faults = make([]string, 0, c.Rows), map[int]store.RowFault{}
	err := r.hub.Store.CorpusSource(r.grammar, c)(ctx, func(row corpus.Row) {
		data.rows = append(data.rows, row.Text)
		if c.NowColumn != "" {
			data.nows = append(data.nows, row.Now)
		}
		if row.Status != "" {
			data.faults[row.ID] = store.RowFault{Status: string(row.Status), Message: row.Message}
		}
		if row.ID%256 == 0 {
			_ = schedule.Yield(ctx) // the source stops by itself
		}
	})
	if err != nil || c.Format != "" {
		return err
	}
	// It is from schema 1. If its file cannot be read any more, the stored texts stand alone.
	if fresh, reading, err := r.hub.Uploads.Settle(ctx, r.grammar, c, data.rows); err == nil {
		data.rows, data.faults, data.corpus.Reading = fresh.Texts, fresh.Faults, reading
		if r.hub.Store.SetCorpus(ctx, r.grammar, data.corpus, fresh) == nil { // or else it is done again next time
			r.hub.Changed(r.grammar)
			return store.ErrNotFound // it is a new corpus now
		}
	}
	return nil
}

// isLoading reports whether the table is on a corpus whose rows are not there yet.
func (now *state) isLoading() bool {
	return now.data.name == protocol.CorpusData && now.data.corpus.ID != now.corpusID
}
