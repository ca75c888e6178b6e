package collab

import (
	"fmt"
	"strings"
)

// The limits on a grammar's samples.
const (
	MaxSamples      = 10_000
	MaxSamplesBytes = 8 << 20
)

// CheckSamples refuses samples that are past the limits.
func CheckSamples(samples []string) error {
	size := 0
	for _, sample := range samples {
		size += len(sample)
	}
	if len(samples) > MaxSamples || size > MaxSamplesBytes {
		return fmt.Errorf("a grammar holds at most %d samples, of %d MiB in all; load more as a corpus", MaxSamples, MaxSamplesBytes>>20)
	}
	return nil
}

// The samples are edited as one document, in which each is a line.
var (
	escapeSample   = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`)
	unescapeSample = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\r`, "\r")
)

// JoinSamples returns the samples' document.
func JoinSamples(samples []string) string {
	var text strings.Builder
	for _, sample := range samples {
		text.WriteString(escapeSample.Replace(sample))
		text.WriteByte('\n')
	}
	return AsEdited(text.String())
}

func splitSamples(text string) []string {
	samples := []string{}
	for line := range strings.Lines(text) {
		samples = append(samples, unescapeSample.Replace(strings.TrimSuffix(line, "\n")))
	}
	return samples
}
