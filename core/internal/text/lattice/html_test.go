package lattice

import (
	"fmt"
	"strings"
	"testing"
)

var htmlTokens = Config{HTML: true, Terminals: []Terminal{{Kind: Any}, {Kind: Crossing}}}

func TestVisibleText(t *testing.T) {
	for source, want := range map[string]string{
		"<b>Bo</b>b  \n <i> Dy&shy;lan </i>":                                        "Bob Dylan",
		"a&amp;b &lt; &#x41;&#66; &copy2020 AT&T &nosuch; &":                        "a&b < AB ©2020 AT&T &nosuch; &",
		"<!DOCTYPE html><title>t</title><style>p{}</style>a<script>1<2</script>b":   "ab",
		`a<p hidden>b<p>c<span style="color:red; DISPLAY : none">d<b>e</b></span>f`: "a\ncf",
		"<ul><li hidden>a<li>b</ul><template><p>c</template><!-- d -->":             "b",
		"<svg><title/><path/></svg>a<br>b</p>c":                                     "a\nb\nc",
		"<pre>a  b\nc</pre>1 < 2":                                                   "a b\nc\n1 < 2",
		"a<b c":                                                                     "a",
	} {
		expect(t, source, build(t, htmlTokens, source).Text, want)
	}
}

func TestRaisedDigitsDoNotJoinANumber(t *testing.T) {
	for source, want := range map[string]string{
		"$19<sup>99</sup>, 10<sup>&minus;<b>1</b>2</sup>3": "$19⁹⁹, 10⁻¹²3",
		"1990<sup>4, 5</sup> 7<sup>8a9</sup>":              "1990⁴, 5 7⁸a9",
		"m<sup>2</sup> 1<sup>st</sup> 3<sup>[4]</sup>":     "m2 1st 3[4]",
		"9.<sup>50</sup> 9<sup>.50</sup> 9<sup> 50</sup>":  "9.50 9.50 9 50",
		"<sup>1</sup>5 kg, 10<sub>2</sub>, H<sub>2</sub>O": "1 5 kg, 10 2, H2O",
		"<sup>1</sup> 2<sup hidden>3</sup>4":               "1 24",
	} {
		expect(t, source, build(t, htmlTokens, source).Text, want)
	}
}

// In quadratic time, these would not finish.
func TestLongSuperscriptsAndGraphemes(t *testing.T) {
	const n = 500_000
	expect(t, "superscript", build(t, Config{HTML: true}, "1<sup>"+strings.Repeat("2", n)).Text == "1"+strings.Repeat("²", n), true)
	expect(t, "tokens in one grapheme", build(t, Config{}, strings.Repeat("\u0600\u0600\u0d4e", n/20)).Last(), int32(2*n/20))
}

func TestElementsAroundText(t *testing.T) {
	for _, c := range []struct{ source, tag, want string }{
		{"<ul><li>a<ul><li>b</ul>c<li>d</ul>e", "li", "abcd"},
		{"<p>a<p>b<div>c</div>d", "p", "ab"},
		{"<table><tr><th>a<td>b<tr><td>c<table><tr><th>d</table>e</table>f", "td", "bcde"},
		{"<table><tr><th>a<td>b<tr><td>c<table><tr><th>d</table>e</table>f", "TH", "ad"},
		{"<dl><dt>a<dd>b<dt>c</dl>", "dd", "b"},
		{"<h1>a</h2>b<h1>c<h3>d", "h1", "ac"},
		{"<b>a <i>b</b> c</i> d", "i", "bc"},
		{"<p><s>a<p>b</s> c", "s", "ab"},
		{"<table><td><s>a<td>b</s></table>c", "s", "a"},
		{"<div><table><td>a</div> b</table>c</div>d", "div", "abc"},
		{"<span>a<div>b</span> c</div></span> d", "span", "abc"},
	} {
		l, inside := build(t, htmlTokens, c.source), ""
		for _, s := range l.TokenSpans() {
			within := l.Within(s[0], s[1], []string{"h6", c.tag})
			if within {
				inside += l.Text[s[0]:s[1]]
			}
			expect(t, c.source+" touches", l.Touches(s[0], s[1], []string{c.tag}), within)
		}
		expect(t, c.source, inside, c.want)
	}

	l := build(t, htmlTokens, `<s>a</s> <s>b</s> <a href="?x&amp;y">c</a><a href=z>d<a>e`)
	expect(t, "within two elements", l.Within(0, 3, []string{"s"}), false)
	expect(t, "touches a part", l.Touches(2, 5, []string{"s"}), true)
	expect(t, "hrefs", fmt.Sprintf("%s|%s|%s|%s", l.Href(0, 3), l.Href(0, 6), l.Href(5, 6), l.Href(6, 7)), "|?x&y|z|")
}

func TestBlockEdges(t *testing.T) {
	config := Config{HTML: true, Terminals: []Terminal{{Kind: Crossing}, lit("a b"), lit("b c"), re(`a\sb`), builtin(t, "NumberRange")}}
	l := build(t, config, "<p>a</p>&nbsp;<p>b<br>c 1 -<p>2")
	expect(t, "edges", fmt.Sprint(l.Edges), "[{0 1 2 0} {2 2 4 0} {0 6 7 0}]")
	var breaks []int32
	for p := range l.Last() + 1 {
		if l.Break(p) {
			breaks = append(breaks, p)
		}
	}
	expect(t, "breaks", fmt.Sprint(breaks), "[0 2 3 7 8]")
	expect(t, "looking past an edge", l.Starts(2, 1), true)
	expect(t, "tokens", strings.Join(l.Tokens(0, 4), "|"), "a|b|c")
}

func TestOffsets(t *testing.T) {
	for _, c := range []struct {
		html         bool
		source, want string
	}{
		{true, "é<p>caf&eacute;  <b>1</b>2&nbsp;&lt;", "é|caf&eacute;|1</b>2|&lt;"},
		{true, "10<sup>-12</sup> kg", "10|-|1|2|kg"},
		{false, strings.Repeat("日本 🍎", 20) + " z", strings.Repeat("日本|🍎|", 20) + "z"},
		{false, "\xe6\x97 a", "\ufffd|\ufffd|a"},
	} {
		l, parts := build(t, Config{HTML: c.html}, c.source), []string(nil)
		for _, s := range l.TokenSpans() {
			parts = append(parts, string([]rune(c.source)[l.StartOffset(s[0]):l.EndOffset(s[1])]))
		}
		expect(t, c.source, strings.Join(parts, "|"), c.want)
	}
}
