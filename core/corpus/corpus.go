// Package corpus defines when two results are the same, for all that compares grammars.
package corpus

import (
	"fmt"

	"github.com/espalier-ide/espalier/core"
)

// Append puts a result in words: its values, and in detail also its spans and
// captures. No match is no words. Two results are the same if their detailed
// words are. One grammar must write both, so that their keys have one order.
func Append(dst []byte, writer *core.Grammar, result core.Result, detailed bool) []byte {
	if result.Status == core.StatusLimit || result.Status == core.StatusError {
		return fmt.Appendf(dst, "%s: %s", result.Status, result.Message)
	}
	for i, m := range result.Matches {
		if i > 0 {
			dst = append(dst, ", "...)
		}
		if dst = writer.AppendValue(dst, m.Value); !detailed {
			continue
		}
		dst = fmt.Appendf(dst, " at %d–%d", m.Start, m.End)
		for _, capture := range m.Captures {
			dst = append(append(append(dst, ' '), capture.Name...), '=')
			dst = writer.AppendValue(dst, capture.Value)
		}
	}
	return dst
}
