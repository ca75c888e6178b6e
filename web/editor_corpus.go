package web

import (
	"errors"
	"io"
	"net/http"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
	"github.com/espalier-ide/espalier/web/internal/upload"
)

// A corpus comes in two steps: its file is uploaded, and then, after as many
// glimpses as it takes, the page says which column to read from it, and how.

// uploadMemory is what a file takes on its way into the library.
const uploadMemory = 2 << 20

func (e editor) uploadCorpusFile(w http.ResponseWriter, r *http.Request) error {
	item, err := e.editable(r)
	if err != nil {
		return err
	}
	file, err := e.storeBody(w, r, item)
	if err != nil {
		return err
	}
	return writeToPage(w, http.StatusCreated, protocol.Uploaded{File: file})
}

// storeBody adds the request's body to a grammar's files, under the name in ?filename=.
func (s *server) storeBody(w http.ResponseWriter, r *http.Request, item store.Item) (int64, error) {
	name := path.Base(strings.ReplaceAll(r.URL.Query().Get("filename"), `\`, "/"))
	if name == "." || len(name) > 255 {
		return 0, refuse(http.StatusBadRequest, "the upload needs a filename of 1 to 255 bytes")
	}
	tooLarge := refuse(http.StatusRequestEntityTooLarge, "%s is larger than the limit of %s (--max-upload-bytes)", name, byteSize(s.config.MaxUploadBytes))
	if r.ContentLength > s.config.MaxUploadBytes {
		return 0, tooLarge
	}
	if err := schedule.Hold(r.Context(), uploadMemory); err != nil {
		return 0, err
	}
	file, err := s.store.AddCorpusFile(r.Context(), item.ID, name, http.MaxBytesReader(w, r.Body, s.config.MaxUploadBytes))
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return 0, tooLarge
	} else if errors.Is(err, os.ErrDeadlineExceeded) || errors.Is(err, io.ErrUnexpectedEOF) {
		return 0, brokenOff(err)
	}
	return file, err
}

// dropCorpusFile gives back the room of an upload that is not loaded after all.
func (e editor) dropCorpusFile(w http.ResponseWriter, r *http.Request) error {
	item, err := e.editable(r)
	if err != nil {
		return err
	}
	file, _ := strconv.ParseInt(chi.URLParam(r, "file"), 10, 64) // 0 is no file
	if err := e.store.DropCorpusFile(r.Context(), item.ID, file); err != nil {
		return err
	}
	return noContent(w)
}

// corpusChoice is what the load dialog has settled.
type corpusChoice struct {
	store.Corpus
	Labels upload.Labels `json:"labels"`
}

// maxChoiceBytes bounds a corpusChoice, whose pattern is compiled and whose names are stored.
const maxChoiceBytes = 1 << 20

// withCorpusFile opens the file that the request's body names, and tells how to read it.
func (e editor) withCorpusFile(w http.ResponseWriter, r *http.Request, use func(store.Item, *upload.File, corpusChoice) error) error {
	item, err := e.editable(r)
	if err != nil {
		return err
	}
	body, err := readBody(w, r, maxChoiceBytes, "for how a file is read")
	if err != nil {
		return err
	}
	var how corpusChoice
	if err := decodeJSON(r.Context(), body, &how); err != nil {
		return err
	}
	if err := checkInput(how.Input); err != nil {
		return err
	}
	file, err := e.uploads.Open(r.Context(), item.ID, how.File)
	if err != nil {
		return err
	}
	return use(item, file, how)
}

func (e editor) glimpseCorpusFile(w http.ResponseWriter, r *http.Request) error {
	return e.withCorpusFile(w, r, func(_ store.Item, file *upload.File, how corpusChoice) error {
		glimpse, err := file.Glimpse(how.Reading)
		if err != nil {
			return refuse(http.StatusUnprocessableEntity, "%v", err)
		}
		return writeToPage(w, http.StatusOK, glimpse)
	})
}

func (e editor) setCorpus(w http.ResponseWriter, r *http.Request) error {
	return e.withCorpusFile(w, r, func(item store.Item, file *upload.File, how corpusChoice) error {
		loaded, err := file.LoadWithLabels(how.Reading, how.Labels)
		return e.answerLoad(w, item, loaded, err)
	})
}
