//go:build unix

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// measurement is the closing JSON line of a peer's driver or of run --stats, and the process's peak memory.
type measurement struct {
	Compile float64 `json:"compile_s"`
	Parse   float64 `json:"parse_s"`
	Total   float64 `json:"total_s"`

	Rows, Matched       int // Espalier's, or a searching peer's
	Steps               int
	Engines             map[string]int // the rows that each took
	Sentences, Accepted int            // a parsing peer's

	megabytes float64
}

// errTimeout is a run that was given up.
var errTimeout = errors.New("timed out")

// repeatFor is how long one command is repeated at most.
const repeatFor = 10 * time.Second

// measure returns the least times and memory over several runs of a command.
func (b *bench) measure(timeout time.Duration, env []string, stats func(stdout, stderr *tail) []byte, command ...string) (measurement, error) {
	var best measurement
	for i, began := 0, time.Now(); i == 0 || i < b.repeats && time.Since(began) < repeatFor; i++ {
		m, err := measureOnce(timeout, env, stats, command)
		if err != nil {
			return m, err
		}
		if i > 0 {
			m.Compile, m.Parse, m.Total = min(m.Compile, best.Compile), min(m.Parse, best.Parse), min(m.Total, best.Total)
			m.megabytes = min(m.megabytes, best.megabytes)
		}
		best = m
	}
	return best, nil
}

func measureOnce(timeout time.Duration, env []string, stats func(stdout, stderr *tail) []byte, command []string) (m measurement, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	var stdout, stderr tail
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = append(os.Environ(), env...), &stdout, &stderr, time.Second
	if err := cmd.Run(); ctx.Err() != nil {
		return m, errTimeout
	} else if err != nil {
		return m, fmt.Errorf("%s: %w: %s", strings.Join(command, " "), err, stderr.lastLine())
	}
	if err := json.Unmarshal(stats(&stdout, &stderr), &m); err != nil {
		return m, fmt.Errorf("%s: %w", strings.Join(command, " "), err)
	}
	m.megabytes = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" {
		m.megabytes /= 1024 // It counts bytes, not kilobytes.
	}
	return m, nil
}

// ours measures espalier run on one worker and one processor, so that its
// collector's time counts as it does in the peers' CPU seconds.
func (b *bench) ours(args ...string) (measurement, error) {
	return b.oursWith([]string{"GOMAXPROCS=1"}, append(args, "--workers", "1")...)
}

// ourColumns names the cells of oursCompared.
func (b *bench) ourColumns() []string {
	columns := []string{"Espalier", "On the fast path", "General engine"}
	if b.before != "" {
		columns = append(columns, "Earlier version")
	}
	return columns
}

// oursCompared measures a workload with the default settings, without the fast path, and in the program of -before.
func (b *bench) oursCompared(grammar, rows string) (ours, general measurement, cells []string, err error) {
	if ours, err = b.ours(grammar, rows); err != nil {
		return ours, general, nil, err
	}
	if general, err = b.ours(grammar, rows, "--engine", "dfa"); err != nil {
		return ours, general, nil, err
	}
	if general.Matched != ours.Matched {
		return ours, general, nil, fmt.Errorf("%s matches %d rows, but %d on the general engine", grammar, ours.Matched, general.Matched)
	}
	cells = []string{ours.String(), percent(ours.Engines["fast"], ours.Rows), general.String()}
	if b.before == "" {
		return ours, general, cells, nil
	}
	earlier := *b
	earlier.binary = b.before
	before, err := earlier.ours(grammar, rows)
	return ours, general, append(cells, before.beside(ours)), err
}

func (b *bench) oursWith(env []string, args ...string) (measurement, error) {
	command := append([]string{b.binary, "run", "--stats", "--locale", "en", "--format", "jsonl"}, args...)
	return b.measure(10*time.Minute, env, func(_, stderr *tail) []byte { return stderr.lastLine() }, command...)
}

// tail keeps the end of what is written to it.
type tail struct{ data []byte }

func (t *tail) Write(p []byte) (int, error) {
	const keep = 4096
	t.data = append(t.data[max(0, len(t.data)-keep):], p[max(0, len(p)-keep):]...)
	return len(p), nil
}

func (t *tail) lastLine() []byte {
	data := bytes.TrimSpace(t.data)
	return data[bytes.LastIndexByte(data, '\n')+1:]
}
