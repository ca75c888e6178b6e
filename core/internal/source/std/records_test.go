package std_test

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
)

func randomIP(r *rand.Rand) netip.Addr {
	var b [16]byte
	for i := 0; i < len(b); i += 2 {
		if r.IntN(2) == 0 {
			b[i], b[i+1] = byte(r.IntN(256)), byte(r.IntN(256))
		}
	}
	b[1] |= 1 // so that it has a digit
	v4 := netip.AddrFrom4([4]byte(b[:4]))
	return pick(r, v4, v4, netip.AddrFrom16(b), netip.AddrFrom16(b), netip.AddrFrom16(v4.As16()))
}

func TestGeneratedAddresses(t *testing.T) {
	generator{
		grammar: "std/net", locale: "en", rounds: 400,
		before: []string{"from ", "src=", "09:15:02 ", "ip: ", "user@", `"`}, after: []string{": refused", " port 22", ",80", `"`, "#53"},
		write: func(r *rand.Rand) (string, any) {
			ip, port := randomIP(r), pick(r, 0, 80, 65535, r.IntN(65536))
			want := fields{"kind": "ipv6", "value": ip.String(), "port": nil, "prefix": nil}
			if ip.Is4() {
				want["kind"] = "ipv4"
			}
			switch r.IntN(5) {
			case 0:
				want["port"] = port
				return netip.AddrPortFrom(ip, uint16(port)).String() + " ", want
			case 1:
				bits := r.IntN(ip.BitLen() + 1)
				want["prefix"] = bits
				return netip.PrefixFrom(ip, bits).String(), want
			case 2:
				b := ip.As16()
				mac := net.HardwareAddr(b[:6]).String()
				return pick(r, mac, strings.ToUpper(strings.ReplaceAll(mac, ":", "-")), fmt.Sprintf("%x.%x.%x", b[:2], b[2:4], b[4:6])), fields{"kind": "mac", "value": mac}
			case 3:
				b := ip.As16()
				uuid := fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
				return pick(r, uuid, strings.ToUpper(uuid)), fields{"kind": "uuid", "value": uuid}
			}
			return pick(r, ip.String(), strings.ToUpper(ip.StringExpanded())), want
		},
	}.check(t)
}

// An address with one character more, less or changed is read as net/netip reads it, or not at all.
func TestDamagedAddressesAgreeWithNetip(t *testing.T) {
	source, _ := core.Standard("std/net")
	g, r := compile(t, source, core.Options{Root: "IP"}), rand.New(rand.NewPCG(1, 18))
	for range 3000 {
		ip := randomIP(r)
		text, signs := ip.String(), []string{"", "0", "9", "99", ".", ".1"}
		if ip.Is6() {
			signs = append(signs, ":", ":1", "::", "f")
		}
		at := 1 + r.IntN(len(text)-2)
		text = text[:at] + pick(r, signs...) + text[at+r.IntN(2):]
		var got, want []any
		for _, m := range g.Parse(t.Context(), text, core.ParseOptions{}).Matches {
			got = append(got, m.Value)
		}
		if parsed, err := netip.ParseAddr(text); err == nil {
			want = append(want, parsed.String())
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

func randomPhrase(r *rand.Rand) string {
	var words []string
	for range 1 + r.IntN(4) {
		words = append(words, pick(r, "up", "a=b", `"so"`, `C:\x`, "it's", "(é)", "[7]", "日本", "x,y", "-5", "😀"))
	}
	return strings.Join(words, " ")
}

func TestGeneratedLogLines(t *testing.T) {
	now := time.Date(2026, 3, 4, 12, 0, 0, 0, time.UTC)
	g, r := standard(t, "std/log", "en"), rand.New(rand.NewPCG(1, 18))
	for range 400 {
		at := now.Add(-time.Duration(r.IntN(360*86400)) * time.Second).In(time.FixedZone("", pick(r, 0, 3600, -7*3600, 19800)))
		host, pid, phrase := pick(r, "gate", "db-1.example.org", randomIP(r).StringExpanded()), r.IntN(99999), randomPhrase(r)
		want := fields{"format": "syslog", "time": at.Format(time.RFC3339), "host": host, "app": "postfix/smtpd", "pid": pid, "message": phrase}
		var line string
		switch r.IntN(5) {
		case 0:
			line = fmt.Sprintf("%s%s %s postfix/smtpd[%d]: %s", pick(r, "", "<22>"), at.Format(time.Stamp), host, pid, phrase)
			want["time"] = at.Format("2006-01-02T15:04:05")
		case 1:
			line = fmt.Sprintf("%s %s postfix/smtpd[%d]: %s", at.Format(pick(r, time.RFC3339, "2006-01-02T15:04:05-0700")), host, pid, phrase)
		case 2:
			escaped := strings.NewReplacer(`"`, `\"`, `\`, `\\`, "]", `\]`).Replace(phrase)
			line = fmt.Sprintf(`<22>1 %s %s postfix/smtpd %d - [a@1 b="%s"] %s`, at.Format(time.RFC3339), host, pid, escaped, phrase)
			want["facility"], want["severity"], want["data"] = "mail", "info", fields{"a@1": fields{"b": phrase}}
		case 3:
			line = fmt.Sprintf(`%s - - [%s] "GET /a?b=%d HTTP/2.0" 404 %[3]d "-" %+q`, host, at.Format("02/Jan/2006:15:04:05 -0700"), pid, phrase)
			want = fields{"format": "web", "time": want["time"], "client": host, "path": fmt.Sprint("/a?b=", pid), "status": 404, "bytes": pid, "referrer": nil, "agent": phrase}
		case 4:
			line = strings.Join([]string{"host=" + host, "none=", "msg=" + strconv.Quote(phrase), fmt.Sprint("pid=", pid)}, pick(r, " ", ", ", ";"))
			want = fields{"format": "pairs", "fields": fields{"host": host, "none": "", "msg": phrase, "pid": strconv.Itoa(pid)}}
		}
		got := g.Parse(t.Context(), line, core.ParseOptions{Now: core.NowAt(now), Count: true}).Matches
		if len(got) != 1 || got[0].Count != "1" || !agrees(normal(t, got[0].Value), normal(t, want)) {
			t.Errorf("%s gives %+v, want one tree with %v", line, got, want)
		}
	}
}

func TestGeneratedQuotes(t *testing.T) {
	source, _ := core.Standard("std/text")
	g, r := compile(t, source, core.Options{Root: "Quoted"}), rand.New(rand.NewPCG(1, 18))
	for range 300 {
		phrase := randomPhrase(r)
		doubled := `"` + strings.NewReplacer(`"`, `""`, `\`, `\\`).Replace(phrase) + `"`
		text := pick(r, "", `a 5" nail, `, "the dogs' ", "name=", "(") +
			pick(r, strconv.Quote(phrase), strconv.QuoteToASCII(phrase), doubled, "“"+phrase+"”", "« "+phrase+" »") +
			pick(r, "", ", it's said", ` at 6' 2"`, ")")
		if got := g.Parse(t.Context(), text, core.ParseOptions{Count: true}).Matches; len(got) != 1 || got[0].Count != "1" || got[0].Value != phrase {
			t.Errorf("%s gives %+v, want one tree with %q", text, got, phrase)
		}
	}
}

func TestRecordsTakeLinearTime(t *testing.T) {
	checkLinear(t, "std/net", "en", "1.", "1:", "a.", "a-", "::", "00:11-", "10.0.0.1 ", "a.com:")
	checkLinear(t, "std/text", "en", "(", "(a [", `"`, `" `, "'a ", `\"`, "“", "(a) ")
	checkLinear(t, "std/log", "en", "a=1 ", "a=1,", "a=", "a= ", `m="x a=1" `, "m=[1, a=2] ", "a=( ", "a=b,c ", "Mar  4 09:15:02 h a: ", "- ", "a/")
}

func TestALogGrammarOfOnesOwn(t *testing.T) {
	checkExamples(t, compile(t, core.Text("own.esp", `
@import std/log
@import std/net
@import std/text

[Line] = [SyslogHeader] Failed password for [user:Word] from [IP] port [Port] => [SyslogHeader.host, user, IP, Port]
       | [WebLog] [ms:Integer]                                                => [WebLog.status, ms]
       | [Timestamp] [Level] [Aside] [Endpoint] [Quoted] [Pairs]              => [Timestamp, Level, Aside, Endpoint.host, Quoted, Pairs]

[Level] += oops => "error"

@example "Mar  4 09:15:02 gate sshd[7]: Failed password for ann from ::1 port 22" => {Line: [["gate", "ann", "::1", 22]]}
@example "::1 - - [04/Mar/2026:09:15:02 +0000] \"GET / HTTP/1.1\" 200 5 17" => {Line: [[200, 17]]}
@example "2026-03-04 09:15:02,5 OOPS [main] db:5432 'gone away' try=2" => {Line: [["2026-03-04T09:15:02.5", "error", "main", "db", "gone away", {try: "2"}]]}
@reject "Mar  4 09:15:02 gate sshd[7]: Failed password for ann from 999.1.1.1 port 22"
`), core.Options{}))
}
