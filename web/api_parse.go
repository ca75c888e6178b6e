package web

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// grammarChoice is how a request names the grammar to run, and overrides its directives.
type grammarChoice struct {
	Source    *string `json:"source"`
	Grammar   string  `json:"grammar"`
	Root      string  `json:"root"`
	Mode      string  `json:"mode"`
	Tokenizer string  `json:"tokenizer"`
	Locale    string  `json:"locale"`
}

type parseRequest struct {
	grammarChoice
	Texts []string       `json:"texts"`
	Now   referenceTimes `json:"now"`

	Overlap string `json:"overlap"`
	Engine  string `json:"engine"`
	Count   bool   `json:"count"`
	Trees   int    `json:"trees"`
	Explain bool   `json:"explain"`
}

// referenceTimes is one reference time for all of a request's texts, or a list with one for each.
type referenceTimes struct {
	all  core.Now
	each []core.Now
}

func (t *referenceTimes) UnmarshalJSON(data []byte) error {
	if data[0] == '[' {
		return json.Unmarshal(data, &t.each)
	}
	return json.Unmarshal(data, &t.all)
}

func (t *referenceTimes) of(text int) core.Now {
	if t.each != nil {
		return t.each[text]
	}
	return t.all
}

// maxTrees bounds the trees listed for one match.
const maxTrees = 1000

func (p *parseRequest) check() error {
	switch {
	case p.Texts == nil:
		return refuse(http.StatusBadRequest, `"texts" must be a list of strings`)
	case p.Now.each != nil && len(p.Now.each) != len(p.Texts):
		return refuse(http.StatusBadRequest, `"now" must be one time, or a list with one for each of the %d texts`, len(p.Texts))
	case p.Trees < 0 || p.Trees > maxTrees:
		return refuse(http.StatusBadRequest, `"trees" must be between 0 and %d`, maxTrees)
	}
	return cmp.Or(oneOf("overlap", p.Overlap, "longest", "all"), oneOf("engine", p.Engine, "auto", "dfa", "earley", "chart", "cky"))
}

// readParseRequest refuses far too many texts before it decodes them.
func (s *server) readParseRequest(w http.ResponseWriter, r *http.Request) (request parseRequest, err error) {
	const otherFields = 64
	most := s.config.MaxCorpusRows
	tooMany := refuse(http.StatusRequestEntityTooLarge, `"texts" may hold at most %d texts (--max-corpus-rows)`, most)
	body, err := s.readRequest(w, r)
	if err != nil {
		return request, err
	}
	if commas, _ := countValues(body); commas > 2*int64(most)+otherFields { // each may have a reference time
		return request, tooMany
	}
	if err := decodeJSON(r.Context(), body, &request); err != nil {
		return request, err
	}
	if len(request.Texts) > most {
		return request, tooMany
	}
	return request, request.check()
}

// parseTexts streams its rows, since their results may be far larger than the request.
func (s *server) parseTexts(w http.ResponseWriter, r *http.Request) error {
	request, err := s.readParseRequest(w, r)
	if err != nil {
		return err
	}
	ctx, done := s.working(r)
	defer done()
	who := actor(r)
	g, err := s.grammarToRun(ctx, who, request.grammarChoice)
	if err != nil {
		return err
	}
	opts := s.parseOptions()
	opts.OverlapAll, opts.Engine, opts.Count, opts.Trees = request.Overlap == "all", request.Engine, request.Count, request.Trees

	_, late := s.describe(context.DeadlineExceeded)
	w.Header().Set("Content-Type", "application/json")
	out := []byte(`{"results":[`)
	for i, text := range request.Texts {
		if i > 0 {
			out = append(out, ',')
		}
		opts.Now = request.Now.of(i)
		result := core.Result{Status: core.StatusLimit}
		if ctx.Err() == nil {
			result = s.parse(ctx, who, g, text, opts)
		}
		if result.Status == core.StatusLimit && ctx.Err() != nil {
			result.Message = late
		}
		out = table.AppendJSON(out, g, table.Row{Number: i + 1, Text: text}, result)
		if request.Explain {
			out = table.AppendExplanation(ctx, out, g, text, opts, result.Status)
		}
		if len(out) >= 32<<10 {
			if err := writeRows(r.Context(), w, s.scheduler.For(who), out); err != nil {
				return err
			}
			if out = out[:0]; cap(out) > transferPiece {
				out = nil
			}
		}
	}
	_, _ = w.Write(append(out, "]}\n"...))
	return nil
}

// writeRows charges for a part of the answer while the client takes it.
func writeRows(ctx context.Context, w http.ResponseWriter, account schedule.Account, rows []byte) error {
	release, err := account.Reserve(ctx, int64(len(rows)))
	if err == nil {
		defer release()
		_, err = w.Write(rows)
	}
	return cmp.Or(err, ctx.Err())
}

func (s *server) grammarToRun(ctx context.Context, who store.Actor, request grammarChoice) (g *core.Grammar, err error) {
	var grammar core.Resource
	switch {
	case (request.Source == nil) == (request.Grammar == ""):
		err = refuse(http.StatusBadRequest, `send either "source", a grammar's text, or "grammar", such as "weights@3"`)
	case request.Source == nil:
		grammar, err = s.open(ctx, who, request.Grammar)
	case who.Link != nil:
		err = refuse(http.StatusForbidden, "a share link runs only its own grammar")
	default:
		grammar, err = core.Text("source", *request.Source), s.checkGrammarSize(*request.Source)
	}
	if err != nil {
		return nil, err
	}
	opts := core.Options{Root: request.Root, Mode: request.Mode, Tokenizer: request.Tokenizer, Locale: request.Locale}
	g, err = s.compile(ctx, who, grammar, opts)
	return g, usersFault(ctx, err)
}
