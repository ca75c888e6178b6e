package collab

import "strings"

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
