package load

import (
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Diagnostic is an error in a grammar, or a warning about it. Lines and columns
// count from 1, columns in code points; the end is exclusive.
type Diagnostic struct {
	Severity  string `json:"severity"` // "error", "warning" or "hint"
	Code      string `json:"code"`
	File      string `json:"file"`
	Line      int    `json:"line"`
	Column    int    `json:"column"`
	EndLine   int    `json:"end_line"`
	EndColumn int    `json:"end_column"`
	Message   string `json:"message"`
}

// String returns "file:line:column: severity: message".
func (d Diagnostic) String() string {
	return fmt.Sprintf("%s:%d:%d: %s: %s", d.File, d.Line, d.Column, d.Severity, d.Message)
}

// CompileError is the error of Compile for a grammar that has errors.
type CompileError struct {
	Diagnostics []Diagnostic // errors and warnings, in source order
}

// Error lists the errors, one a line.
func (e *CompileError) Error() string {
	var lines []string
	for _, d := range e.Diagnostics {
		if d.Severity == "error" {
			lines = append(lines, d.String())
		}
	}
	return strings.Join(lines, "\n")
}

// Diagnose gives the problems of a file their lines and columns.
func Diagnose(name string, file *syntax.File, problems []syntax.Problem) []Diagnostic {
	diagnostics := make([]Diagnostic, len(problems))
	for i, p := range problems {
		d := Diagnostic{Severity: "error", Code: p.Code, File: name, Message: p.Message}
		if p.Hint {
			d.Severity = "hint"
		} else if p.Warning {
			d.Severity = "warning"
		}
		d.Line, d.Column = file.Position(p.Span.Start)
		d.EndLine, d.EndColumn = file.Position(p.Span.End)
		diagnostics[i] = d
	}
	return diagnostics
}
