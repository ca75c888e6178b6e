package live

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	previewRows  = 20
	previewBytes = 16 << 10

	// The memory of the rows that are on their way to the file.
	exportBytesPerRow = 1 << 10
	exportBytes       = 32 << 20
)

var extensions = map[string]string{
	"jsonl": "jsonl", "csv": "csv", "tsv": "tsv", "xlsx": "xlsx", "parquet": "parquet", "ntriples": "nt", "turtle": "ttl",
}

// export writes the results to a file, which the page then downloads.
func (s *session) export(ctx context.Context, c call, r protocol.ExportRequest) (result protocol.Exported, err error) {
	if r.Filtered {
		if c.state, err = s.whenParsed(ctx); err != nil {
			return result, err
		}
	}
	stopped := s.account.Run(ctx, 0, func(ctx context.Context) { result, err = s.writeExport(ctx, c, r) })
	return result, cmp.Or(stopped, err)
}

func (s *session) writeExport(ctx context.Context, c call, r protocol.ExportRequest) (none protocol.Exported, err error) {
	job, err := s.openExport(ctx, c, r)
	if err != nil {
		return none, err
	}
	defer job.rows.close()
	if err := schedule.Hold(ctx, min(exportBytesPerRow*int64(job.rows.left), exportBytes)); err != nil {
		return none, err
	}
	file, err := newDownload(s.ticket.Who)
	if err != nil {
		return none, s.hub.safe(err)
	}
	var reported time.Time
	total := int64(job.rows.left)
	job.BOM = true // without which Excel does not read CSV as UTF-8
	job.Progress = func(sofar table.Summary) {
		if time.Since(reported) > statsEvery {
			reported = time.Now()
			s.send(protocol.Progress{ID: c.id, Done: sofar.Rows, Total: total})
		}
	}
	summary, err := job.run(ctx, file)
	if err != nil {
		file.Close()
		return none, err
	}
	file.Name = fmt.Sprintf("%s-%s.%s", strings.ReplaceAll(c.file, "/", "-"), c.data.name, extensions[r.Format])
	s.offer(file)
	return protocol.Exported{
		Token: file.token, Rows: summary.Rows, Matched: summary.Matched, Failed: summary.Failed + summary.Limited, Problem: summary.Problem,
	}, nil
}

// preview returns how an export begins, and the columns to choose from.
func (s *session) preview(ctx context.Context, c call, r protocol.ExportRequest) (protocol.Preview, error) {
	if r.Format == "xlsx" || r.Format == "parquet" {
		r.Format = "csv" // which has the same columns
	}
	return schedule.Request(ctx, s.account, schedule.Brief, func(ctx context.Context) (p protocol.Preview, err error) {
		job, err := s.openExport(ctx, c, r)
		if err != nil {
			return p, err
		}
		defer job.rows.close()
		job.rows.left = min(job.rows.left, previewRows)
		p.Usual, p.Others = table.OutputColumns(job.grammar, job.rows, job.Options)
		p.Others = slices.DeleteFunc(p.Others, func(name string) bool { return name == "file" }) // there is only one
		var out bytes.Buffer
		_, err = job.run(ctx, &out)
		p.Text, p.Columns = core.Shorten(out.String(), previewBytes), job.rows.Columns()
		return p, err
	})
}

// exportJob is what table.Run takes. Its rows must be closed.
type exportJob struct {
	table.Options
	grammar *core.Grammar
	rows    *exportRows
}

func (s *session) openExport(ctx context.Context, c call, r protocol.ExportRequest) (job exportJob, err error) {
	if c.good == nil {
		return job, errBroken
	} else if c.isLoading() {
		return job, errors.New("the corpus has not been loaded yet")
	} else if extensions[r.Format] == "" {
		return job, fmt.Errorf("there is no format %.20q", r.Format)
	}
	if job.grammar, err = c.data.corpus.Input.Grammar(ctx, c.good.grammar); err != nil {
		return job, err
	}
	var listed list
	if r.Filtered {
		if err := listed.update(ctx, c.state); err != nil {
			return job, err
		}
	}
	if job.rows, err = s.openRows(ctx, c.data, listed.rows); err != nil {
		return job, err
	}
	job.Options = table.Options{
		Format: r.Format, PerMatch: r.PerMatch, Subject: r.Subject, Base: r.Base, Select: r.Select,
		KeepAll: len(job.rows.Columns()) > 1 || !job.rows.FixedColumns(), Hold: true,
		Parse: s.parseOptions(c), Workers: s.account.Workers(schedule.Slow),
	}
	return job, nil
}

func (job exportJob) run(ctx context.Context, w io.Writer) (table.Summary, error) {
	summary, err := table.Run(ctx, job.grammar, job.rows, w, job.Options)
	if failed, ok := errors.AsType[*os.PathError](err); ok {
		err = fmt.Errorf("the export cannot be written: %w", failed.Err)
	}
	return summary, err
}

// whenParsed returns the session's state once its filter has every result that it needs.
func (s *session) whenParsed(ctx context.Context) (state, error) {
	for {
		now := s.snapshot()
		_, whole := now.rowsWithValue()
		parsed := whole && now.run.isFinished() && (now.baseline == nil || now.baselineRun.isFinished())
		if now.good == nil || !byResult(now.watch) || parsed && now.scoring.isFinished() && now.baselineScoring.isFinished() {
			return now, nil
		}
		if !sleep(ctx, statsEvery) {
			return now, ctx.Err()
		}
	}
}
