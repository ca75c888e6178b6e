package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/term"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// console holds the standard streams, so that tests can supply their own.
type console struct {
	in       io.Reader
	out, err io.Writer
	noting   sync.Mutex
}

// note tells the user of something that does not stop the command. Any
// goroutine may call it.
func (c *console) note(message string) {
	c.noting.Lock()
	defer c.noting.Unlock()
	if isTerminal(c.err) {
		fmt.Fprint(c.err, "\r\x1b[K") // a progress bar may be on the line
	}
	fmt.Fprintln(c.err, "espalier:", message)
}

// isTerminal reports whether one of the console's streams is a terminal.
func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// printable keeps a row's control characters from moving the terminal's cursor or reordering its text.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, text)
}

// grouped writes 12345 as 12,345.
func grouped(n int64) string { return message.NewPrinter(language.English).Sprint(n) }
