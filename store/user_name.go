package store

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/secure/precis"
	"golang.org/x/text/unicode/norm"
)

// FoldUserName returns the one spelling under which an account's name is stored.
func FoldUserName(name string) string {
	return strings.ToLower(norm.NFKC.String(strings.TrimSpace(name)))
}

const inUserName = `\pL\pM\p{Nd}._@+-`

var (
	userName      = regexp.MustCompile(`^[\pL\p{Nd}][` + inUserName + `]*$`)
	notInUserName = regexp.MustCompile(`[^` + inUserName + `]+`)

	latin       = regexp.MustCompile(`\p{Latin}`)
	likeLatin   = regexp.MustCompile(`[\p{Cyrillic}\p{Greek}\p{Armenian}]`)
	readAsASCII = regexp.MustCompile(`^[[:ascii:]аеорсухіјѕһԁԛԝӏοιυνρօսոհɑɡ]*$`)
)

// checkUserName takes a folded name in any script, unless it could pass for
// another: by invisible characters, or by letters that look like Latin ones.
func checkUserName(name string) error {
	length := utf8.RuneCountInString(name)
	if _, err := precis.UsernameCasePreserved.String(name); err != nil || length > maxName || !userName.MatchString(name) {
		return fail(ErrInvalid, "an account's name has up to %d letters, digits and . _ - @ +, and starts with a letter or digit", maxName)
	}
	isASCII := length == len(name)
	if latin.MatchString(name) && likeLatin.MatchString(name) || !isASCII && readAsASCII.MatchString(name) {
		return fail(ErrInvalid, "the name %q could be mistaken for one in Latin letters; choose another", name)
	}
	return nil
}

// suggestUserName returns the first of the wishes that can be made a name, with room for a number.
func suggestUserName(wishes []string) string {
	for _, wish := range wishes {
		letters := []rune(strings.Trim(notInUserName.ReplaceAllString(FoldUserName(wish), "-"), "._@+-"))
		if name := string(letters[:min(len(letters), maxName-6)]); checkUserName(name) == nil {
			return name
		}
	}
	return "user"
}
