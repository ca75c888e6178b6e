//go:build unix

package main

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

var peersDir = filepath.Join("bench", "peers")

// peer is another program behind one of the drivers in bench/peers.
type peer struct {
	name    string
	command []string // the workload's arguments follow
	probe   []string // succeeds if it is installed
	install string
}

func pythonPeer(name, module string) peer {
	const python = "/usr/bin/python3" // the one for which the system's packages are installed
	return peer{name, []string{python, filepath.Join(peersDir, module+"_peer.py")}, []string{python, "-c", "import " + module}, "apt-get install python3-" + module}
}

func nodePeer(name, driver string) peer {
	script := filepath.Join(peersDir, "dist", driver+".js")
	return peer{name, []string{"node", script}, []string{"npm", "run", "--silent", "--prefix", peersDir, "build"}, "npm ci --prefix " + peersDir}
}

var (
	marpa       = peer{"libmarpa", []string{"perl", filepath.Join(peersDir, "marpa.pl")}, []string{"perl", "-MMarpa::R2", "-e1"}, "apt-get install libmarpa-r2-perl"}
	nearley     = nodePeer("nearley", "nearley")
	lark        = pythonPeer("Lark", "lark")
	nltk        = pythonPeer("NLTK", "nltk")
	recognizers = nodePeer("Recognizers-Text", "recognizers")
	chrono      = nodePeer("chrono", "chrono")
)

// pcre2 is a peer whose probe compiles its driver.
func (b *bench) pcre2() peer {
	driver := filepath.Join(b.dir, "pcre2")
	compile := []string{"cc", "-O2", "-o", driver, filepath.Join(peersDir, "pcre2.c"), "-lpcre2-8"}
	return peer{"PCRE2", []string{driver}, compile, "apt-get install libpcre2-dev"}
}

// available returns those of the peers that are wanted and installed, and says how to get the others.
func (b *bench) available(peers ...peer) []peer {
	return slices.DeleteFunc(peers, func(p peer) bool {
		if b.only != "" && !slices.Contains(strings.Split(strings.ToLower(b.only), ","), strings.ToLower(p.name)) {
			return true
		}
		if p.probe == nil || exec.Command(p.probe[0], p.probe[1:]...).Run() == nil {
			return false
		}
		fmt.Printf("%s is not installed, so it is left out. To get it: %s\n\n", p.name, p.install)
		return true
	})
}

// theirs measures a peer. If it does not finish, the second result says so for a table's cell.
func (b *bench) theirs(p peer, args ...string) (m measurement, failure string) {
	m, err := b.measure(b.timeout, nil, func(stdout, _ *tail) []byte { return stdout.lastLine() }, slices.Concat(p.command, args)...)
	switch {
	case errors.Is(err, errTimeout):
		return m, "over " + seconds(b.timeout.Seconds())
	case err != nil:
		return m, "failed"
	}
	return m, ""
}

func names(peers []peer) []string {
	var list []string
	for _, p := range peers {
		list = append(list, p.name)
	}
	return list
}
