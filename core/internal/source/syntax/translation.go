package syntax

import (
	"fmt"
	"slices"
	"strings"
)

// CodeNotation is the code of a warning about what another notation's text becomes.
const CodeNotation = "notation"

// commentWidth is where a Translation's own comments are wrapped.
const commentWidth = 100

// Translation gathers the .esp text that a text in another notation becomes.
// All the places that it is given are in that original.
type Translation struct {
	original   scanner
	head, body []translatedLine
}

type translatedLine struct {
	text    string
	origin  Span
	warning string
}

// TranslationError reports that a text has faults, or says what .esp cannot.
type TranslationError struct {
	Original *File // with only its Source and Problems
}

func (e *TranslationError) Error() string {
	first, _ := e.Original.FirstError()
	return first.Message
}

// NewTranslation starts to translate a text.
func NewTranslation(source string) *Translation {
	return &Translation{original: scanner{file: &File{Source: source}}}
}

// Fail reports a fault.
func (t *Translation) Fail(at Span, format string, args ...any) { t.original.fail(at, format, args...) }

// Exceed reports that a limit is passed.
func (t *Translation) Exceed(at Span, format string, args ...any) {
	t.original.report(Problem{Span: at, Code: CodeLimit}, format, args...)
}

// Failed reports whether there has been a fault.
func (t *Translation) Failed() bool { return t.original.errors > 0 }

// Line returns the number of the line that a place is on.
func (t *Translation) Line(at Span) int {
	line, _ := t.original.file.Position(at.Start)
	return line
}

// Warn tells of a difference from the original. The warning is also a comment at the top, so it stays with the text.
func (t *Translation) Warn(at Span, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if slices.ContainsFunc(t.head, func(l translatedLine) bool { return l.warning == message }) {
		return
	}
	line := translatedLine{"# Note:", at, message}
	for word := range strings.FieldsSeq(message + ".") {
		if len(line.text)+len(word) >= commentWidth {
			t.head, line = append(t.head, line), translatedLine{text: "#", origin: at}
		}
		line.text += " " + word
	}
	t.head = append(t.head, line)
}

// Write adds lines that stand for a part of the original.
func (t *Translation) Write(origin Span, text string) {
	for line := range strings.SplitSeq(text, "\n") {
		t.body = append(t.body, translatedLine{text: line, origin: origin})
	}
}

// Finish returns the formatted text as a File whose positions are those of the original, or else a *TranslationError.
func (t *Translation) Finish(maxNesting int) (*File, error) {
	var lines []translatedLine
	var text strings.Builder
	for _, line := range append(append(t.head, translatedLine{}), t.body...) {
		// Format then drops no line, so a line's number finds its origin.
		if line.text != "" || len(lines) > 0 && lines[len(lines)-1].text != "" {
			lines = append(lines, line)
			text.WriteString(line.text + "\n")
		}
	}
	file := Parse(text.String(), maxNesting)
	if p, broken := file.FirstError(); broken && !t.Failed() {
		line, _ := file.Position(p.Span.Start)
		t.original.report(Problem{Span: lines[line-1].origin, Code: p.Code}, "%s", p.Message)
	}
	if t.Failed() {
		return nil, &TranslationError{t.original.finish()}
	}
	file = Parse(Format(file), maxNesting)
	file.original = t.original.file
	start := 0
	for i, text := range strings.Split(strings.TrimSuffix(file.Source, "\n"), "\n") {
		file.origins = append(file.origins, lines[i].origin)
		if lines[i].warning != "" {
			file.Problems = append(file.Problems, Problem{Span: Span{start, start + len(text)}, Warning: true, Code: CodeNotation, Message: lines[i].warning})
		}
		start += len(text) + 1
	}
	return file, nil
}
