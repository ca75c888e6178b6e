package cli

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const dueDay = "[Due] = due [Day] => Day\n[Day] = today @if(now != nil) => now[:10]\n"

func TestEachCommandTakesTheReferenceTime(t *testing.T) {
	inFolder(t, map[string]string{
		"due.esp":     dueDay,
		"dated.jsonl": `{"text": "due today", "values": {"Day": []}}` + "\n" + `{"text": "due today", "now": "2026-03-04", "values": {"Day": ["2026-03-04"]}}`,
		"late.esp":    strings.Replace(dueDay, "now != nil", `now > "2026"`, 1),
		"loser.esp":   dueDay + "[Day] = today @if(now != nil) @confidence(0.9) => now\n",
		"noted.esp":   "@annotator Due grammar ./due.esp\n[S] = [Due]",
		"a.csv":       "text,sent,day\ndue today,2026-03-04T09:00,2026-03-04\ndue today,2025-01-01,2025-01-01\ndue today,,\n",
		"typo.csv":    "text,sent\n" + strings.Repeat("due toxay,2026-03-04\n", 3) + "due toxay,\n",
		"bad.csv":     "text,sent\ndue today,Tuesday\n",
		"five.txt":    strings.Repeat("due today\n", 5),
	})
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"run due.esp a.csv --now-column sent --select Day -f csv", exitOK, "2026-03-04\n2025-01-01\n\"\"\n"},
		{"run due.esp a.csv --now-column sent --now 1999-09-09 --select Day -f csv", exitOK, "2025-01-01\n1999-09-09\n"},
		{"run due.esp bad.csv --now-column sent", exitRows, `column "sent": "Tuesday" is no reference time`},
		{"run due.esp a.csv --now-column posted", exitUsage, "see --now-column"},
		{"run due.esp -t today --now-column sent", exitUsage, "use --now"},
		{"score due.esp a.csv --now-column sent --expect Day=day", exitOK, "3 rows, 3 right"},
		{"score due.esp dated.jsonl", exitOK, "2 rows, 2 right"},
		{"diff due.esp late.esp a.csv --now-column sent --json", exitOK, `"now":"2025-01-01"`},
		{"suggest due.esp typo.csv --now-column sent --json", exitOK, `"fixes":3`},
		{"check loser.esp --corpus five.txt --now 2026-03-04", exitOK, "loser.esp:3"},
		{"tokens noted.esp -t due+today --now 2026-03-04", exitOK, `"annotation":"Due","value":"2026-03-04"`},
		{"dfa due.esp -t due+today --now 2026-03-04", exitOK, "[Due] = due [Day] •"},
		{"generate due.esp --now 2026-03-04", exitOK, "due today"},
	} {
		args := strings.Fields(c.line)
		for i := range args {
			args[i] = strings.ReplaceAll(args[i], "+", " ")
		}
		expect(t, espalier(t, "", args...), c.status, c.want)
	}
}

func TestSparkReadsTheClockOnceOnTheDriver(t *testing.T) {
	inFolder(t, map[string]string{"due.esp": dueDay, "in.csv": "title,sent\ndue today,2025-01-01\n"})
	expect(t, espalier(t, "", strings.Fields("spark due.esp --now today --binary due.esp --write job")...), exitOK)
	settings, _ := os.ReadFile("job/job.json")
	var job struct{ Flags []string }
	if err := json.Unmarshal(settings, &job); err != nil || !slices.ContainsFunc(job.Flags, regexp.MustCompile(`^--now=\d{4}-`).MatchString) {
		t.Errorf("the workers' flags are %q (%v)", job.Flags, err)
	}
	task := `{"step": "parse", "files": [{"path": "in.csv"}], "frame": "title", "now_column": "sent", "results": "out", "workers": 1}`
	expect(t, espalier(t, task, "spark", "--task", "due.esp"), exitOK, `"rows":1,"matched":1`)
}
