package texts

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"
)

// Syslog calls visit with 50,000 seeded lines in the BSD syslog format. One in fifty names no program, and does not match.
func Syslog(visit func(text string)) {
	hosts := strings.Fields("gateway db-01 db-02 web3.example.org mail")
	users := strings.Fields("root admin backup deploy www-data guest")
	messages := []string{
		"sshd[PID]: Failed password for USER from IP port NUM ssh2",
		"sshd[PID]: Received disconnect from IP: 11: closed by user [preauth]",
		"sshd(pam_unix)[PID]: authentication failure; logname= uid=0 euid=0 tty=ssh ruser= rhost=IP  user=USER",
		"CRON[PID]: (USER) CMD (test -x /usr/local/bin/rotate && /usr/local/bin/rotate --keep NUM)",
		"kernel: [NUM.PID] eth0: link up, 1000 Mbps, full duplex",
		"postfix/smtp[PID]: PIDANUM: to=<USER@example.org>, relay=mx.example.org[IP]:25, delay=0.NUM, status=sent",
		"systemd[1]: Started job NUM of USER.",
	}
	r := rand.New(rand.NewPCG(1, 0))
	pick := func(choices []string) string { return choices[r.IntN(len(choices))] }
	for range 50_000 {
		message := strings.NewReplacer(
			"PID", fmt.Sprint(r.IntN(1<<15)), "NUM", fmt.Sprint(r.IntN(1<<16)),
			"USER", pick(users), "IP", fmt.Sprint("192.0.2.", r.IntN(256)),
		).Replace(pick(messages))
		if r.IntN(50) == 0 {
			message = "last message repeated 3 times"
		}
		stamp := time.Unix(r.Int64N(365*24*60*60), 0).UTC().Format(time.Stamp)
		visit(stamp + " " + pick(hosts) + " " + message)
	}
}
