import{a as g,b as f,c as w,e as b}from"./chunk-3SYJWIR3.js";import"./chunk-Q7LZLWMC.js";import"./chunk-KI2YNW3U.js";import{a as t}from"./chunk-W5TEHMBY.js";var x=`<h1>The grammar language</h1>
<p>A grammar is a UTF-8 text file whose name ends in <code>.esp</code>.</p>
<pre><code class="language-esp"># Product weights, as shops type them.
@mode search

[Weight] = [Value] [Unit]    =&gt; {value: Value, unit: Unit}
[Value]  = [Decimal]         @if(Decimal &gt; 0)
[Unit]   = kg | kilo | kilos =&gt; &quot;kg&quot;
         | lb | lbs          =&gt; &quot;lb&quot;
         | g                 @if(not (after matches \`^ *(?i)phone\`)) =&gt; &quot;g&quot;

@example &quot;15.4lbs /7kg&quot; =&gt; {Value: [15.4, 7], Unit: [&quot;lb&quot;, &quot;kg&quot;]}
@reject &quot;5G phone&quot;
</code></pre>
<h2>Rules</h2>
<p>A rule is <code>[Name] = pattern</code>, followed by any <a href="#clauses">clauses</a>.</p>
<ul>
<li>Several rules may define the same name. A line that starts with <code>|</code> is another rule for the name above it.</li>
<li>Names are case-sensitive, and can contain letters of any script, digits, <code>_</code>, <code>-</code> and <code>.</code>.</li>
<li><code>#</code> starts a comment, except inside quotes, backticks or a clause&#39;s brackets.</li>
<li>A rule continues on the next line while a round bracket of its pattern, or a bracket in one of its clauses, is open.</li>
<li>Any context-free grammar is allowed, including left and right recursion, empty rules, ambiguity and cycles.</li>
</ul>
<h2>Patterns</h2>
<table>
<thead>
<tr>
<th>Pattern</th>
<th>Matches</th>
</tr>
</thead>
<tbody><tr>
<td><code>kg</code>, <code>-</code>, <code>o&#39;clock</code></td>
<td>a literal, in any letter case</td>
</tr>
<tr>
<td><code>&quot;fl oz&quot;</code>, <code>&quot;(&quot;</code></td>
<td>a literal in quotes, with JSON escapes</td>
</tr>
<tr>
<td><code>&quot;May&quot;c</code></td>
<td>a literal in exactly that letter case</td>
</tr>
<tr>
<td><code>\`[A-Z]{2}\\d+\`</code></td>
<td>a regular expression, in Go syntax, applied to the original text</td>
</tr>
<tr>
<td><code>[Unit]</code></td>
<td>a name, looked up in this file, then in its imports, then among the annotators</td>
</tr>
<tr>
<td><code>[n:Integer]</code></td>
<td>the same, with a label for expressions and captures</td>
</tr>
<tr>
<td><code>[Annotators.Date]</code></td>
<td>the annotator, even if a rule has the same name</td>
</tr>
<tr>
<td><code>[*]</code></td>
<td>any one token</td>
</tr>
<tr>
<td><code>[Text]</code></td>
<td><a href="#free-text">free text</a>: one or more tokens that nothing else can take</td>
</tr>
<tr>
<td><code>a b</code></td>
<td>a and then b, with or without white space between</td>
</tr>
<tr>
<td><code>a ~ b</code></td>
<td>a and then b, with no white space between</td>
</tr>
<tr>
<td><code>a !~ b</code></td>
<td>a and then b, with white space between</td>
</tr>
<tr>
<td><code>a | b</code></td>
<td>a or b</td>
</tr>
<tr>
<td><code>(a b)</code>, <code>()</code></td>
<td>a group; the empty string</td>
</tr>
<tr>
<td><code>x?</code>, <code>x*</code>, <code>x+</code></td>
<td>x at most once, any number of times, at least once</td>
</tr>
<tr>
<td><code>x{3}</code>, <code>x{1,3}</code>, <code>x{2,}</code></td>
<td>x three times, one to three times, at least twice</td>
</tr>
<tr>
<td><code>[unit:(kg | lb)]</code>, <code>[area:\`\\d{3}\`]</code>, <code>[sign:&quot;-&quot;]</code></td>
<td>a <a href="#labelled-groups">group, regular expression or literal with a label</a></td>
</tr>
<tr>
<td><code>!x</code>, <code>!(a | b)</code>, <code>![Unit]</code></td>
<td>the empty string, if that does not come next (<a href="#looking-ahead-and-behind">negative lookahead</a>)</td>
</tr>
<tr>
<td><code>&lt;!x</code></td>
<td>the empty string, if x does not end just before (negative lookbehind)</td>
</tr>
<tr>
<td><code>[Break]</code></td>
<td>the empty string at a line break, or in HTML at <code>&lt;br&gt;</code> or a block boundary</td>
</tr>
</tbody></table>
<p>A literal needs quotes if it contains white space, <code>=&gt;</code> or one of <code>[ ] ( ) | ? * + ~ ! &quot; \` # @</code>. Literals are
compared after Unicode normalization (NFKC). Every dash counts as <code>-</code>, curly quotes count as straight ones, and a space
matches any run of white space.</p>
<p>Every match starts and ends at a token boundary. From the start of each token, a regular expression takes its longest
match that ends at the end of a token. There is no limit on that length, but it is never empty.</p>
<p>A count touches what it repeats, and is at most 1,000. A literal such as <code>x{3}</code> or <code>&lt;!</code> needs quotes.</p>
<h3>Free text</h3>
<p><code>[Text]</code> matches one or more tokens of any kind, and takes only what nothing else can: among trees of equal confidence,
the one with the fewest tokens under <code>[Text]</code> wins. Its value is its text. A rule or annotator named <code>Text</code> hides it;
<code>[Annotators.Text]</code> passes over a rule.</p>
<pre><code class="language-esp">[Entry] = [Level]? [message:Text] (, [note:Text])*
[Level] = error | warn

@example &quot;error disk full&quot; =&gt; {Level: [&quot;error&quot;], message: [&quot;disk full&quot;]}
@example &quot;disk full, again, at 9&quot; =&gt; {Level: [], note: [&quot;again&quot;, &quot;at 9&quot;]}
</code></pre>
<p>Where that leaves a choice, the first <code>[Text]</code> is the longer: <code>[a:Text] , [b:Text]</code> splits at the last comma. To split at
every comma, repeat the second part as above.</p>
<p>In search mode a <code>[Text]</code> stops at the first place where what follows it fits, and one that ends the match runs to the end
of the row. <code>[Break]</code> and <code>!x</code> count as following it. In HTML, it stays inside one block.</p>
<pre><code class="language-esp">@mode search

[Spec] = [Key] : [Text] (; | [Break]) =&gt; Text
       | note : [Text]                =&gt; Text
[Key]  = colour | size

@example &quot;Colour: deep red; size: 4 by 6; note: fades; keep dry&quot; =&gt; {Spec: [&quot;deep red&quot;, &quot;4 by 6&quot;, &quot;fades; keep dry&quot;]}
</code></pre>
<p>A rule with any number of <code>[Text]</code> takes time in proportion to the row&#39;s length. So does a rule such as <code>[Name] = [Text]</code>,
with <a href="limits.md#expensive-grammars">some exceptions</a> in which it is quadratic; <code>[name:Text]</code> has none.</p>
<h3>Labelled groups</h3>
<p>A label can stand on a group, a regular expression or a quoted literal, and each named group of a regular expression is
a labelled child too. The value of these children is their text. They are not nodes of the tree, and the names inside
them remain children of the rule.</p>
<pre><code class="language-esp">[Call] = [kind:(phone | fax)] :? \`(?P&lt;area&gt;\\d{3})-?(?P&lt;rest&gt;\\d{7})\` =&gt; {kind: kind, area: int(area)}

@example &quot;Fax: 2125550142&quot; =&gt; {Call: [{kind: &quot;Fax&quot;, area: 212}], rest: [&quot;5550142&quot;]}
</code></pre>
<p>A group that is left out is <code>nil</code>, and one that matches nothing is <code>&quot;&quot;</code>. A named group gives one child for each match of its
regular expression, as Go&#39;s <code>regexp</code> finds it.</p>
<h3>Looking ahead and behind</h3>
<p>What follows <code>!</code> or <code>&lt;!</code> must be a finite set of sequences of terminals. It can use <code>|</code>, <code>?</code>, counts, <code>~</code>, <code>[Break]</code>, <code>!</code>
before one terminal or a choice of them, and names whose rules do the same. It cannot use <code>*</code>, <code>+</code>, <code>[Text]</code>, recursion,
validators or another <code>&lt;!</code>. So <code>&lt;!(!(in | since) [*])</code> holds only after one of those two words, or at the start of the row.</p>
<pre><code class="language-esp">@mode search

[Count] = &lt;!(no . | size) [Integer] ![Unit] =&gt; Integer
[Unit]  = kg | fl oz

@example &quot;size 4, no. 5, 2 fl oz, 6 boxes&quot; =&gt; {Count: [6]}
</code></pre>
<h2>Clauses</h2>
<p>A clause applies to its whole rule. To give alternatives different clauses, put them on separate <code>|</code> lines.</p>
<table>
<thead>
<tr>
<th>Clause</th>
<th>Meaning</th>
</tr>
</thead>
<tbody><tr>
<td><code>@if(expression)</code></td>
<td>a validator: the rule matches only if the expression is true. A rule may have several</td>
</tr>
<tr>
<td><code>@confidence(0.3)</code></td>
<td>how likely the rule is, above 0 and at most 1. The default is 1</td>
</tr>
<tr>
<td><code>=&gt; expression</code></td>
<td>the rule&#39;s value. This clause comes last</td>
</tr>
</tbody></table>
<p>Without <code>=&gt;</code>, a rule whose only child is a name has that child&#39;s value. Any other rule has the matched text as its
value.</p>
<h2>Expressions</h2>
<p>Expressions are written in <a href="https://expr-lang.org/docs/language-definition">Expr</a>. They cannot read the clock, files or
the network. Loops such as <code>map</code> and <code>filter</code> cannot be nested.</p>
<table>
<thead>
<tr>
<th>Variable</th>
<th>Value</th>
</tr>
</thead>
<tbody><tr>
<td>a child&#39;s label, or its name if it has no label</td>
<td>the child&#39;s value: <code>nil</code> if it is absent, and a list if it can occur more than once. <code>[W.net-weight]</code> is <code>net_weight</code></td>
</tr>
<tr>
<td><code>text</code>, <code>tokens</code></td>
<td>the matched text, and its tokens as a list</td>
</tr>
<tr>
<td><code>start</code>, <code>end</code></td>
<td>the offsets of the match, in characters from 0; <code>end</code> is exclusive</td>
</tr>
<tr>
<td><code>before</code>, <code>after</code></td>
<td>up to 64 characters before or after the match</td>
</tr>
<tr>
<td><code>locale</code>, <code>localcurrency</code></td>
<td>the <a href="#locale">locale</a> as written, and the currency code of its region; <code>&quot;&quot;</code> if no locale is set</td>
</tr>
<tr>
<td><code>region</code></td>
<td>the locale&#39;s region, or the most likely region for its language: <code>&quot;US&quot;</code> under <code>en</code></td>
</tr>
<tr>
<td><code>dayfirst</code>, <code>yearfirst</code></td>
<td>whether the locale writes the day before the month; whether it writes the year first</td>
</tr>
<tr>
<td><code>now</code></td>
<td>the row&#39;s reference time, such as <code>&quot;2026-03-04T09:00:00&quot;</code> or <code>&quot;2026-03-04&quot;</code>; <code>nil</code> if it has none</td>
</tr>
<tr>
<td><code>href</code></td>
<td>in HTML, the URL of the first link that the match overlaps</td>
</tr>
</tbody></table>
<p>A child shadows a variable of the same name.</p>
<table>
<thead>
<tr>
<th>Purpose</th>
<th>Operators and functions</th>
</tr>
</thead>
<tbody><tr>
<td>numbers</td>
<td><code>+ - * / % **</code>, <code>round(x)</code>, <code>abs(x)</code>, <code>int(x)</code>, <code>float(x)</code>. <code>7 / 2</code> is 3.5</td>
</tr>
<tr>
<td>comparisons</td>
<td><code>== != &lt; &lt;= &gt; &gt;=</code>, <code>and</code>, <code>or</code>, <code>not</code>, <code>x in [&quot;a&quot;, &quot;b&quot;]</code></td>
</tr>
<tr>
<td>conditionals</td>
<td><code>test ? a : b</code>; <code>x ?? 1</code> for a child that may be absent</td>
</tr>
<tr>
<td>text</td>
<td><code>len</code>, <code>lower</code>, <code>upper</code>, <code>title</code>, <code>trim</code>, <code>replace</code>, <code>split</code>, <code>join</code>, <code>string</code>, <code>contains</code>, <code>startsWith</code>, <code>endsWith</code></td>
</tr>
<tr>
<td>neighbours</td>
<td><code>lastword(before)</code>, <code>firstword(after)</code>: the adjacent word in lower case, or one character if no word is adjacent</td>
</tr>
<tr>
<td>formatting</td>
<td><code>format(&quot;%.2f kg&quot;, x)</code>, with <code>%s</code>, <code>%d</code>, <code>%f</code>, <code>%e</code>, <code>%x</code>, <code>%o</code> and <code>%b</code> as in printf. It fails on a value that does not fit its verb</td>
</tr>
<tr>
<td>other bases</td>
<td><code>parseint(text, 16)</code>: an integer in a base from 2 to 36, or <code>nil</code></td>
</tr>
<tr>
<td>replacing</td>
<td><code>regexreplace(text, \`(\\d+)-(\\d+)\`, &quot;$2/$1&quot;)</code>; <code>\${name}</code> is a named group, and <code>$$</code> is <code>$</code></td>
</tr>
<tr>
<td>escapes</td>
<td><code>unescape(text)</code> reads the backslash escapes of Go and JSON, such as <code>\\n</code>, <code>\\&quot;</code> and <code>\\u00E9</code>; <code>nil</code> if a backslash starts none of them</td>
</tr>
<tr>
<td>IP addresses</td>
<td><code>canonicalip(text)</code>: the address in its standard spelling, such as <code>2001:db8::1</code>, or <code>nil</code></td>
</tr>
<tr>
<td>digits</td>
<td><code>digits(text)</code>: the integer formed by the digits in the text, in any script, or <code>nil</code></td>
</tr>
<tr>
<td>regular expressions</td>
<td><code>text matches \`^\\d+$\` </code>, with the pattern in backticks. A pattern anchored by <code>^</code> or <code>$</code> reads only that end of the text, which is faster</td>
</tr>
<tr>
<td>lists</td>
<td><code>[1, 2]</code>, <code>first</code>, <code>last</code>, <code>sum</code>, <code>map(list, # * 2)</code>, <code>filter(list, # &gt; 0)</code>, <code>all</code>, <code>any</code></td>
</tr>
<tr>
<td>maps</td>
<td><code>{value: n}</code>, <code>Weight.value</code>; <code>merge(a, b)</code> combines maps and omits keys whose value is <code>nil</code></td>
</tr>
<tr>
<td>dates</td>
<td><code>isodate(year, month, day)</code>, <code>isodate(year, month)</code>, <code>isodate(year)</code>: ISO 8601 text, or <code>nil</code> if the date does not exist</td>
</tr>
<tr>
<td>dates by a format</td>
<td><code>parsedate(text, &quot;%d/%b/%Y&quot;)</code>: ISO 8601 text, as precise as the format, or <code>nil</code>. The format needs a year, and has strptime&#39;s <code>%Y %y %m %b %B %d %e %j %a %A %H %I %p %M %S %f %z %s %F %T %R</code>. White space matches any run of white space, and a number such as <code>%d</code> may be <code>08</code>, <code>8</code>, or <code>8</code> after a space. Names are English, and <code>%y</code> means 1969 to 2068</td>
</tr>
<tr>
<td>days</td>
<td><code>weekday(iso)</code>: 1 (Monday) to 7; <code>adddays(iso, n)</code>: the date n days later. Both return <code>nil</code> if <code>iso</code> is not a day</td>
</tr>
<tr>
<td>calendar</td>
<td><code>dateadd</code>, <code>datespan</code>, <code>finddate</code>, <code>findtime</code>, <code>utcoffset</code>, <code>direction</code>: see <a href="#calendar-functions">below</a></td>
</tr>
<tr>
<td>HTML</td>
<td><code>within(&quot;h1&quot;, &quot;h2&quot;)</code>: the whole match is inside one of these elements. <code>touches(&quot;s&quot;, &quot;del&quot;)</code>: part of it is</td>
</tr>
</tbody></table>
<pre><code class="language-esp">[Pack] = ([n:Integer] x)? [Decimal] [Unit] =&gt; {grams: (n ?? 1) * Decimal * Unit}
       | [Integer] (&quot;+&quot; [Integer])+ g      =&gt; {grams: sum(Integer)}
[Unit] = kg                                =&gt; 1000
       | g                                 =&gt; 1

@example &quot;6 x 330g&quot; =&gt; {Pack: [{grams: 1980}]}
@example &quot;400+100 g&quot; =&gt; {Pack: [{grams: 500}]}
</code></pre>
<p>A validator that fails to evaluate counts as false; <code>--stats</code> and the editor report the failure. If a <code>=&gt;</code> expression
fails or returns a number that is not finite, the row gets the status <code>error</code>. A validator that uses no child is checked
early, which makes parsing faster.</p>
<p>A number read from the text keeps all its digits, so <code>4111111111111111</code> is written unchanged. A computed number is
rounded to 15 significant digits in results and in <code>string(x)</code>, so <code>1.1 * 1000</code> is 1100. <code>float(x)</code> fails if the text
has more digits than a number can hold.</p>
<p>Espalier differs from standard Expr in these ways:</p>
<ul>
<li><code>text[0]</code>, <code>text[1:3]</code>, <code>get</code>, <code>indexOf</code> and <code>lastIndexOf</code> count characters rather than bytes, as <code>len</code> does.</li>
<li><code>keys</code>, <code>values</code> and <code>toPairs</code> return a map&#39;s entries sorted by key.</li>
<li><code>+</code>, <code>-</code>, <code>*</code>, <code>sum</code> and <code>abs</code> return a float if an integer result would not fit in 64 bits.</li>
<li><code>==</code> compares numbers by value inside maps too, so <code>{a: 1} == {a: 1.0}</code>.</li>
</ul>
<p>The steps and memory that an expression uses count towards the row&#39;s limits.</p>
<h3>Calendar functions</h3>
<p>Dates are ISO 8601 text. Each function returns <code>nil</code> if it is given <code>nil</code>, or if there is no such date. The units are
<code>&quot;second&quot;</code>, <code>&quot;minute&quot;</code>, <code>&quot;hour&quot;</code>, <code>&quot;day&quot;</code>, <code>&quot;week&quot;</code>, <code>&quot;month&quot;</code>, <code>&quot;quarter&quot;</code>, <code>&quot;year&quot;</code> and <code>&quot;decade&quot;</code>. A <em>direction</em> is 1 for
the future, -1 for the past, and 0 for whichever is nearer.</p>
<table>
<thead>
<tr>
<th>Function</th>
<th>Returns</th>
</tr>
</thead>
<tbody><tr>
<td><code>dateadd(date, n, unit)</code></td>
<td>the date <code>n</code> units later, as precise as <code>date</code>. A month after 31 January is the last day of February</td>
</tr>
<tr>
<td><code>datespan(date, unit)</code></td>
<td>the second, minute, day, month or year that holds <code>date</code>, or <code>{start, end}</code> for another unit. A week begins on Monday</td>
</tr>
<tr>
<td><code>finddate(parts)</code></td>
<td>the month or day that has these parts, which include the year</td>
</tr>
<tr>
<td><code>finddate(parts, from, direction)</code></td>
<td>the next, last or nearest one, which may be <code>from</code> itself. Of two that are as near, the later</td>
</tr>
<tr>
<td><code>findtime(time, from, direction)</code></td>
<td>the time of day at which a twelve-hour clock next (1) or last (-1) shows <code>time</code>: <code>findtime(&quot;07:15&quot;, &quot;12:00&quot;, 1)</code> is <code>&quot;19:15&quot;</code></td>
</tr>
<tr>
<td><code>utcoffset(zone, region, date)</code></td>
<td><code>&quot;-04:00&quot;</code> for <code>&quot;EDT&quot;</code>, <code>&quot;UTC-4&quot;</code> or <code>&quot;-0400&quot;</code>. The region settles <code>IST</code> or <code>CST</code>, and the date settles <code>ET</code>, <code>CT</code>, <code>MT</code> and <code>PT</code></td>
</tr>
<tr>
<td><code>direction(before, after, cues)</code></td>
<td>the direction of the last cue in the sentence before, or else of the first one after; 0 if there is none</td>
</tr>
</tbody></table>
<p>The parts are <code>year</code>, <code>month</code>, <code>day</code>, <code>weekday</code>, <code>nth</code> (which such weekday of the month), <code>easter: true</code> (in place of month
and day) and <code>plus</code> (days to add). A negative <code>day</code> or <code>nth</code> counts from the end of the month.</p>
<p>The cues are a map with the keys <code>past</code>, <code>present</code> and <code>future</code>, each a text of phrases in lower case with commas between
them, or a list of such texts. <code>*</code> stands for three letters or more of a word that is not a name, and a phrase that ends in <code> $</code> counts only directly
before the match.</p>
<pre><code class="language-esp">@mode search

[Payday] = payday @if(now != nil) =&gt; (
  finddate({weekday: 5, nth: -1}, now, direction(before, after, {past: &quot;*ed, since $&quot;, future: &quot;will, until $&quot;}))
)

@example &quot;nothing since payday&quot; now 2026-03-20 =&gt; {Payday: [&quot;2026-02-27&quot;]}
@example &quot;wait until payday&quot; now 2026-03-02 =&gt; {Payday: [&quot;2026-03-27&quot;]}
</code></pre>
<h2>Directives</h2>
<table>
<thead>
<tr>
<th>Directive</th>
<th>Meaning</th>
<th>Default</th>
</tr>
</thead>
<tbody><tr>
<td><code>@root Name</code></td>
<td>the start symbol, which a text must match</td>
<td>the first rule&#39;s name</td>
</tr>
<tr>
<td><code>@mode full</code> or <code>search</code></td>
<td><code>full</code> matches the whole text; <code>search</code> finds matches inside it</td>
<td><code>full</code></td>
</tr>
<tr>
<td><code>@tokenizer NAME</code></td>
<td>how the text is split into <a href="#tokenizers">tokens</a></td>
<td><code>aggressive</code></td>
</tr>
<tr>
<td><code>@case sensitive</code> or <code>insensitive</code></td>
<td>whether letter case matters in this file&#39;s literals</td>
<td><code>insensitive</code></td>
</tr>
<tr>
<td><code>@accents match</code> or <code>ignore</code></td>
<td>with <code>ignore</code>, this file&#39;s literals and lists match with or without accents</td>
<td><code>match</code></td>
</tr>
<tr>
<td><code>@skip \`--[^\\n]*\`</code></td>
<td><a href="#comments-and-formal-languages">comments</a>: between terminals, this text counts as white space</td>
<td></td>
</tr>
<tr>
<td><code>@locale en</code>, <code>en-GB</code>, <code>de</code>, \u2026</td>
<td>how <code>1,500</code>, <code>03/04/2020</code> and <code>$</code> are interpreted</td>
<td><a href="#locale">none</a></td>
</tr>
<tr>
<td><code>@input text</code> or <code>html</code></td>
<td>with <code>html</code>, the visible text is parsed, and offsets point into the source</td>
<td><code>text</code></td>
</tr>
<tr>
<td><code>@capture Name</code>, <code>@capture Name as Column/Path</code></td>
<td>reports the outermost occurrences of a name or label, at any depth</td>
<td>the names in the root&#39;s rules</td>
</tr>
<tr>
<td><code>@import SOURCE</code>, <code>@import SOURCE as P</code></td>
<td>uses another grammar&#39;s names, directly or as <code>[P.Name]</code></td>
<td></td>
</tr>
<tr>
<td><code>@export A B</code></td>
<td>importers see only these names, which count as used</td>
<td>all names</td>
</tr>
<tr>
<td><code>@annotator Name list SOURCE</code></td>
<td><code>[Name]</code> matches the entries of a list: one per line, or CSV or TSV with the columns <code>name</code> and optionally <code>value</code> or <code>url</code></td>
<td></td>
</tr>
<tr>
<td><code>@annotator Name grammar SOURCE</code></td>
<td><code>[Name]</code> matches what that grammar finds in search mode</td>
<td></td>
</tr>
<tr>
<td><code>@entities SOURCE</code></td>
<td>each type in a CSV or TSV file with <code>name</code>, <code>url</code> and <code>type</code> becomes a name, whose value is <code>{name, url, type}</code></td>
<td></td>
</tr>
<tr>
<td><code>@example &quot;text&quot; =&gt; {Name: [values]}</code></td>
<td>a test: the text must match, and each name listed must have these values, in order. The <code>=&gt;</code> part is optional</td>
<td></td>
</tr>
<tr>
<td><code>@example &quot;text&quot; now 2026-03-04T09:00</code></td>
<td>a test with a reference time; also for <code>@reject</code></td>
<td>none</td>
</tr>
<tr>
<td><code>@reject &quot;text&quot;</code></td>
<td>a test: the text must not match</td>
<td></td>
</tr>
<tr>
<td><code>@example [Name] &quot;text&quot;</code>, <code>@reject [Name] &quot;text&quot;</code></td>
<td>the same tests, with <code>[Name]</code> as the root</td>
<td></td>
</tr>
</tbody></table>
<p><code>espalier test</code> runs the examples, and the editor runs them as you type. Quote a SOURCE or a column name that contains
white space.</p>
<h2>Locale</h2>
<p>A locale is a language with an optional region: <code>en</code>, <code>en-GB</code>, <code>de-CH</code>. A language alone implies its most likely region.
Set it with <code>@locale</code>, <code>--locale</code> or the API&#39;s <code>locale</code> field. There is no default, and Espalier never guesses a locale
from other rows.</p>
<table>
<thead>
<tr>
<th>With no locale</th>
<th>Result</th>
</tr>
</thead>
<tbody><tr>
<td>unambiguous text: <code>2,5</code>, <code>1,299.50</code>, <code>0.125</code>, <code>25/03/2020</code>, <code>$1,500</code></td>
<td>its only possible value</td>
</tr>
<tr>
<td>a result that depends on the locale: <code>1,250 kg</code>, <code>1.250 kg</code>, <code>03/04/2020</code>, <code>2 tons</code></td>
<td>the status <code>error</code></td>
</tr>
<tr>
<td>a symbol or word that several currencies share: <code>$20</code>, <code>50 pesos</code></td>
<td>a match whose <code>currency</code> is that symbol or word</td>
</tr>
</tbody></table>
<pre><code class="language-console">$ espalier run std/weight --text &quot;1,250 kg&quot; --quiet
\u2026&quot;1,250&quot; can be 1250 or 1.25; state the locale with --locale or @locale
$ espalier run std/weight --text &quot;1,250 kg&quot; --locale de --format jsonl --quiet
\u2026&quot;value&quot;:{&quot;value&quot;:1.25,&quot;unit&quot;:&quot;kg&quot;,&quot;grams&quot;:1250}\u2026
</code></pre>
<p>Without a locale, an ambiguous row is parsed once for each interpretation. It has a result only if all of them give the
same matches, values and captures. This check includes validators, the ranking of trees, grammars used as annotators,
and expressions that use <code>dayfirst</code>, <code>yearfirst</code> or <code>region</code>. An ambiguous number that does not affect the result is not
an error: <code>lot 1,250: rice 2 kg</code> is 2 kg.</p>
<p>In the editor, the error has a quick fix that adds <code>@locale</code> with your browser&#39;s language. New grammars start with that
line.</p>
<h2>Imports</h2>
<table>
<thead>
<tr>
<th>SOURCE</th>
<th>Meaning</th>
</tr>
</thead>
<tbody><tr>
<td><code>std/weight</code></td>
<td>a <a href="standard-grammars.md">standard grammar</a></td>
</tr>
<tr>
<td><code>weights</code>, <code>weights@3</code></td>
<td>the latest version of a grammar or list in the library, or a specific version</td>
</tr>
<tr>
<td><code>weights@draft</code></td>
<td>in a draft, the other grammar&#39;s <a href="library.md#families-of-grammars">draft</a> as it is now</td>
</tr>
<tr>
<td><code>./units.esp</code></td>
<td>a file, relative to the grammar; not available to grammars in the library</td>
</tr>
</tbody></table>
<pre><code class="language-esp">@import std/weight
@mode search

[Net] = net [Weight] =&gt; Weight.grams

@example &quot;net 2 kg&quot; =&gt; {Net: [2000]}
</code></pre>
<ul>
<li>Imported rules use the importing grammar&#39;s mode, tokenizer, <code>@skip</code> and locale. They bring their own annotators and imports.</li>
<li>A rule in this file shadows an imported name, in this file only.</li>
<li><code>[Unit] += stone</code> adds a rule to an imported name. The imported grammar&#39;s own uses of that name see it too.</li>
<li>The nearest definition of a name wins. If two imports at the same depth define it differently, import one with a
prefix.</li>
<li>Publishing pins each library import and list to its current version, so later edits to them do not affect the
published version. The program and its standard grammars are not pinned: an upgrade that corrects them can change a
published version&#39;s results.</li>
</ul>
<p>A grammar that is written to be imported can list its public names with <code>@export</code>, on one line or several. Importers
cannot use or extend any other name, including those of its own imports. An exported name can be a rule, an annotator or
an imported name. Give each one its own examples. Testing costs one more compilation for each name that examples use as their root.</p>
<pre><code class="language-esp">@export Size Colour

[Size]   = [Degree]? (small | large)
[Degree] = extra | very
[Colour] = red | green

@example &quot;extra large&quot;
@example [Colour] &quot;Red&quot; =&gt; {Colour: [&quot;Red&quot;]}
@reject [Degree] &quot;quite&quot;
</code></pre>
<h2>Tokenizers</h2>
<table>
<thead>
<tr>
<th>Name</th>
<th>Splits the text</th>
<th><code>wt:38.8lbs bigbox</code></th>
</tr>
</thead>
<tbody><tr>
<td><code>space</code></td>
<td>at white space</td>
<td><code>wt:38.8lbs</code> <code>bigbox</code></td>
</tr>
<tr>
<td><code>naive</code></td>
<td>also around punctuation and symbols, except <code>.</code> and <code>,</code> between digits</td>
<td><code>wt</code> <code>:</code> <code>38.8lbs</code> <code>bigbox</code></td>
</tr>
<tr>
<td><code>aggressive</code> (default)</td>
<td>into runs of letters, runs of digits, and single other graphemes</td>
<td><code>wt</code> <code>:</code> <code>38</code> <code>.</code> <code>8</code> <code>lbs</code> <code>bigbox</code></td>
</tr>
<tr>
<td><code>nlp</code></td>
<td>like <code>aggressive</code>, but splits joined English words and keeps numbers whole</td>
<td><code>wt</code> <code>:</code> <code>38.8</code> <code>lbs</code> <code>big</code> <code>box</code></td>
</tr>
<tr>
<td><code>combined</code></td>
<td>in both the <code>aggressive</code> and the <code>nlp</code> way</td>
<td>the tokens of both</td>
</tr>
<tr>
<td><code>japanese</code></td>
<td>like <code>aggressive</code>, but splits Japanese into words</td>
<td>same as <code>aggressive</code></td>
</tr>
<tr>
<td><code>code</code></td>
<td>like <code>aggressive</code>, but a name keeps its digits and <code>_</code></td>
<td>same as <code>aggressive</code></td>
</tr>
<tr>
<td><code>characters</code></td>
<td>into code points, white space included</td>
<td><code>w</code> <code>t</code> <code>:</code> <code>3</code> \u2026</td>
</tr>
</tbody></table>
<h3>Comments and formal languages</h3>
<p>With <code>@tokenizer code</code>, <code>not1</code> is one name. A point is the decimal mark in any locale, and a comma is never part of a
number. With <code>@tokenizer characters</code>, white space must be matched like any other character (<code>&quot; &quot;</code>), literals are not
normalized, and <code>[Break]</code> holds after a line end.</p>
<p><code>@skip</code> matches as Go&#39;s <code>regexp</code> does, so <code>*?</code> stops early. A grammar may have up to 100. A comment must start and end at
token boundaries. Inside a terminal, such as a quoted string, it is ordinary text.</p>
<pre><code class="language-esp">@tokenizer code
@skip \`--[^\\n]*\`
@skip \`(?s)/\\*.*?\\*/\`

[Call] = [Name] &quot;(&quot; [Arg] (, [Arg])* &quot;)&quot; =&gt; Arg
[Arg]  = [Decimal] | \`&quot;[^&quot;]*&quot;\`
[Name] = \`[a-z_]\\w*\`

@example &quot;max_2(1,2 /* two */, \\&quot;--\\&quot;) -- done&quot; =&gt; {Call: [[1, 2, &quot;\\&quot;--\\&quot;&quot;]]}
</code></pre>
<h2>Annotators</h2>
<p>An annotator finds one kind of value in the text. Use it in a pattern like any other name. Only the annotators that a
grammar names are run.</p>
<table>
<thead>
<tr>
<th>Name</th>
<th>Matches</th>
<th>Value</th>
</tr>
</thead>
<tbody><tr>
<td><code>[Decimal]</code></td>
<td><code>15.4</code>, <code>1,299.50</code>, <code>1.299,50</code>, <code>.5</code></td>
<td>a float, or an integer if it is whole and above 2\u2075\xB3</td>
</tr>
<tr>
<td><code>[Integer]</code></td>
<td><code>7</code>, <code>1,500</code>; at most 9,223,372,036,854,775,807</td>
<td>an integer</td>
</tr>
<tr>
<td><code>[Digits]</code></td>
<td>any run of digits</td>
<td>the text</td>
</tr>
<tr>
<td><code>[NumberRange]</code></td>
<td><code>4-9</code>, <code>1.5 to 3</code>, <code>3\uFF5E5</code>, but no part of a chain such as <code>2020-03-04</code></td>
<td><code>{start, end}</code></td>
</tr>
<tr>
<td><code>[Date]</code></td>
<td><code>March 4, 2006</code>, <code>2006-03-04</code></td>
<td>ISO 8601 text, as precise as the input</td>
</tr>
<tr>
<td><code>[DateRange]</code></td>
<td><code>1962 - 1986</code>, <code>1962\u201386</code>, <code>March 4\u20136, 2006</code>, <code>March to May 2006</code></td>
<td><code>{start, end}</code></td>
</tr>
<tr>
<td><code>[Word]</code></td>
<td>a token of letters</td>
<td>the text</td>
</tr>
<tr>
<td><code>[AlphaNumeric]</code></td>
<td>a run that mixes letters and digits: <code>AB123</code></td>
<td>the text</td>
</tr>
<tr>
<td><code>[Url]</code></td>
<td><code>https://\u2026</code>, <code>www.\u2026</code>, a host under a common domain (<code>example.com</code>), or a host with a path</td>
<td>the text</td>
</tr>
<tr>
<td><code>[Email]</code></td>
<td><code>name@example.org</code></td>
<td>the text</td>
</tr>
</tbody></table>
<p>Numbers are unsigned and match only as a whole: <code>15.4</code> contains neither <code>15</code> nor <code>4</code>. Only a single separator before
three digits, as in <code>1,500</code>, depends on the <a href="#locale">locale</a>. A number with too many digits to store exactly does not
match. <a href="fragments.md">Fragments</a> has the details of tokenizers, annotators, lists and HTML.</p>
<h2>Ambiguity</h2>
<p>An ambiguous text has several parse trees. The best tree supplies the values and captures, and is chosen by:</p>
<ol>
<li>the highest product of confidences;</li>
<li>then the fewest tokens under <code>[Text]</code>;</li>
<li>then the fewest rules used;</li>
<li>then, comparing from the top down and from left to right, the earlier rule, the longer first child, and the earlier
alternative. In search mode a <code>[Text]</code> ranks after any other child, and the shorter one first.</li>
</ol>
<p>A match&#39;s confidence is that product, or <code>1e-300</code> if the product is smaller, so it is never 0. The ranking uses the true
product. Longer texts use more rules and get lower confidences, so compare only those of texts of similar length.</p>
<p>Groups and repetitions do not add ambiguity: <code>[S] = a* a*</code> has one tree for <code>a a</code>. Search mode takes the leftmost,
longest match and continues after it; <code>--overlap all</code> reports every match. Neither reports a match in which a
<a href="#free-text"><code>[Text]</code></a> stops too early or too late.</p>
<pre><code class="language-esp">[Place] = [City] | [Town]
[City]  = paris @confidence(0.9) =&gt; &quot;Paris, France&quot;
[Town]  = paris @confidence(0.1) =&gt; &quot;Paris, Texas&quot;

@example &quot;Paris&quot; =&gt; {Place: [&quot;Paris, France&quot;]}
</code></pre>
<h2>Errors and warnings</h2>
<p><code>espalier check</code> lists all errors and warnings, and the editor shows them inline.</p>
<table>
<thead>
<tr>
<th>Code</th>
<th>Meaning</th>
</tr>
</thead>
<tbody><tr>
<td><code>syntax</code>, <code>expression</code>, <code>directive</code></td>
<td>a line, an expression or a directive is invalid</td>
</tr>
<tr>
<td><code>undefined</code></td>
<td>a name or a variable is not defined</td>
</tr>
<tr>
<td><code>import</code>, <code>conflict</code></td>
<td>a SOURCE cannot be read or imports itself; two imports define one name</td>
</tr>
<tr>
<td><code>mixed-versions</code></td>
<td>the imports bring in <a href="library.md#mixed-versions">two versions of one grammar</a></td>
</tr>
<tr>
<td><code>empty</code>, <code>limit</code></td>
<td>the grammar has no rules; it exceeds a limit, such as 200 nested groups</td>
</tr>
<tr>
<td><code>private</code></td>
<td>a guest on a share link asks for another root than the grammar&#39;s own</td>
</tr>
<tr>
<td><code>unused</code>, <code>unproductive</code></td>
<td>the root never reaches a name; a name can never match</td>
</tr>
<tr>
<td><code>duplicate</code></td>
<td>an alternative or a directive is repeated</td>
</tr>
<tr>
<td><code>quotes</code></td>
<td>a literal is written in <code>&#39;</code> or curly quotes, which become part of the literal; or it looks like a count, as <code>x{,3}</code> does</td>
</tr>
<tr>
<td><code>cycle</code></td>
<td>a rule can repeat without consuming text, so there are infinitely many trees. This is an error if a validator in the cycle uses its children</td>
</tr>
<tr>
<td><code>right-recursion</code></td>
<td>a name can end in itself. This is only a hint, which <code>check --strict</code> accepts, unless it can be slow on long texts: a validator tests each round, more may follow the inner name, or the name can also begin with itself</td>
</tr>
<tr>
<td><code>noise</code></td>
<td>rules skip the text around a match, which <code>@mode search</code> does faster</td>
</tr>
<tr>
<td><code>shadowed</code></td>
<td><code>[*]+</code> also takes the text of an optional part beside it, as in <code>[Level]? [*]+</code>; write <code>[Text]</code></td>
</tr>
<tr>
<td><code>lazy</code></td>
<td><code>x+?</code> and <code>x*?</code> are not lazy; write <code>[Text]</code> or <code>x*</code>. To silence it, write <code>(x+)?</code></td>
</tr>
<tr>
<td><code>regexp</code></td>
<td>a regular expression needs white space at its start or end, so it never matches; or it allows empty text, as <code>\`[^&quot;]*\`</code> does, and has no <code>?</code> after it</td>
</tr>
<tr>
<td><code>touch</code></td>
<td>a <code>~</code> beside an optional part at either end of a rule also holds where the part is absent; write <code>(~ x)?</code></td>
</tr>
<tr>
<td><code>notation</code></td>
<td>the grammar differs from the <a href="notations.md">regular expression or ABNF</a> that it is read from</td>
</tr>
<tr>
<td><code>never-wins</code></td>
<td>a rule matched in five or more rows, and was never part of a best tree. With a confidence of 0.5 or less this is only a hint. The editor checks the rows on show, and the command line those of <code>check --corpus</code></td>
</tr>
</tbody></table>
<p><code>espalier fmt</code> aligns each block of rules, indents patterns of several lines, and keeps all comments. Grammars can also be stored
<a href="xml.md">as XML or in NLTK&#39;s notation</a>, and made from <a href="notations.md">regular expressions and ABNF</a>.</p>
`;var q=`<h1>Tutorial</h1>
<p>This tutorial has two parts of about ten minutes each. In the first, you write a grammar that finds pack sizes in product
titles, then test it, publish it and run it over a file. In <a href="#7-split-a-whole-record">the second</a>, you split recipe lines
into columns and measure how many are right. Each step works both in the editor and on the command line. The
<a href="glossary.md">glossary</a> explains the terms.</p>
<h2>1. Get some rows</h2>
<p>Save this as <code>items.csv</code>:</p>
<p data-file="items.csv"></p><pre><code class="language-csv">sku,title
A1,Basmati rice 2 kg
A2,Rolled oats 750g
A3,&quot;Flour, net wt:1,5 KG&quot;
A4,Tuna 4 x 145g
A5,Cocoa 250 gms
A6,Saffron 2gms
A7,Charger for a 5G phone
</code></pre>
<p>Run <code>espalier</code> and open the address that it prints. Choose <strong>New grammar</strong>, in the library or in the editor&#39;s <strong>File</strong> menu,
and name it <code>packs</code>. Drop the file on the page, pick the column <code>title</code>, and click <strong>Load rows</strong>.</p>
<h2>2. Write two rules</h2>
<p>Replace the grammar with this, or save it as <code>packs.esp</code>:</p>
<p data-file="packs.esp"></p><pre><code class="language-esp">@locale en
@mode search

[Pack] = [Decimal] [Unit] =&gt; {grams: Decimal * Unit}
[Unit] = kg               =&gt; 1000
       | g | gram         =&gt; 1
</code></pre>
<p><code>[Decimal]</code> is built in. <code>[Unit]</code> is defined here, and <code>=&gt;</code> gives each of its rules a value. <code>@mode search</code> finds
matches inside a row; without it, the whole row must match. <code>@locale en</code> makes <code>1,250</code> mean 1250 rather than 1.25;
without a locale, such a row is an error. The editor&#39;s table updates as you type. On the command line:</p>
<pre><code class="language-console">$ espalier run packs.esp items.csv --column title --format table --quiet
sku  title                   status    grams  Decimal  Unit
\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500
A1   Basmati rice 2 kg       match     2000   2        1000
A2   Rolled oats 750g        match     750    750      1
A3   Flour, net wt:1,5 KG    match     1500   1.5      1000
A4   Tuna 4 x 145g           match     145    145      1
A5   Cocoa 250 gms           no_match
A6   Saffron 2gms            no_match
A7   Charger for a 5G phone  match     5      5        1
</code></pre>
<p>Three things are wrong: <code>gms</code> is not recognized, the four cans of tuna count as one, and <code>5G</code> is read as five grams.</p>
<h2>3. Find out why a row does not match</h2>
<p>Select the cocoa row and open <strong>Why not</strong>. It shows how far the parser got and what it expected next. The
<strong>Suggestions</strong> pane has already tested a fix on all rows; click <strong>Apply</strong>. On the command line:</p>
<pre><code class="language-console">$ espalier suggest packs.esp items.csv --column title
7 rows, 2 unmatched
\u2026
  1. add \`gms\` to [Unit], beside \`gram\`: matches 2 more rows, changes 0
       | g | gram | gms =&gt; 1
\u2026
$ espalier suggest packs.esp items.csv --column title --apply 1
packs.esp: add \`gms\` to [Unit], beside \`gram\`: matches 2 more rows, changes 0
       | g | gram | gms =&gt; 1
\u2026
</code></pre>
<h2>4. Add structure, and reject false matches</h2>
<p><code>( \u2026 )?</code> makes part of a pattern optional. <code>n:</code> labels a child, whose value is <code>nil</code> if it is absent. <code>!phone</code> requires
that <code>phone</code> does not come next. <code>@if</code> is a validator: a condition that the match must meet. <code>@example</code> and <code>@reject</code>
are tests. In the editor, hover over a row to see the two buttons that create them.</p>
<p data-file="packs.esp"></p><pre><code class="language-esp">@locale en
@mode search
@capture Pack

[Pack] = ([n:Integer] x)? [Decimal] [Unit] !phone @if(Decimal &gt; 0) =&gt; {
           count: n ?? 1, grams: Decimal * Unit
         }
[Unit] = kg             =&gt; 1000
       | g | gram | gms =&gt; 1

@example &quot;Tuna 4 x 145g&quot; =&gt; {Pack: [{count: 4, grams: 145}]}
@reject &quot;a 5G phone&quot;
</code></pre>
<pre><code class="language-console">$ espalier test packs.esp
packs.esp: 2 passed, 0 failed
$ espalier run packs.esp items.csv --column title --format table --quiet
sku  title                   status    count  grams
\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500
A1   Basmati rice 2 kg       match     1      2000
A2   Rolled oats 750g        match     1      750
A3   Flour, net wt:1,5 KG    match     1      1500
A4   Tuna 4 x 145g           match     4      145
A5   Cocoa 250 gms           match     1      250
A6   Saffron 2gms            match     1      2
A7   Charger for a 5G phone  no_match
</code></pre>
<p>Select the tuna row and open <strong>Tree</strong>. Hover over a node to highlight its rule and its text. F1 opens the
<a href="language.md">language reference</a>, and Ctrl+K lists every command.</p>
<h2>5. Build on a standard grammar</h2>
<p>The <a href="standard-grammars.md">standard grammars</a> already cover the common ways to write a weight. In a second grammar,
import one and extend it with <code>+=</code>:</p>
<p data-file="net.esp"></p><pre><code class="language-esp">@import std/weight
@mode search

[Net]   = net (wt :?)? [Weight] =&gt; Weight.grams
[Unit] += kilog                 =&gt; &quot;kg&quot;

@example &quot;net wt: 1lb 8oz&quot; =&gt; {Net: [680.388555]}
@example &quot;NET 2 kilog&quot; =&gt; {Net: [2000]}
</code></pre>
<h2>6. Publish, and run that version</h2>
<p>Back in <code>packs</code>, click <strong>Publish</strong> to create version 1, a snapshot that cannot be edited. Other grammars can now use
<code>@import packs@1</code>, and a nightly job can run it. <strong>Use</strong> shows commands to copy. To publish from a file, use <code>push</code>:</p>
<pre><code class="language-console">$ espalier push packs.esp --db team.db --publish --message &quot;Pack sizes&quot;
packs: saved the draft from packs.esp
packs: published version 1
$ espalier run packs@1 items.csv --db team.db --column title --subject sku --format turtle --quiet
\u2026
&lt;urn:espalier:A4&gt;
    &lt;urn:espalier:column/sku&gt; &quot;A4&quot; ;
    &lt;urn:espalier:column/title&gt; &quot;Tuna 4 x 145g&quot; ;
    :status &quot;match&quot; ;
    &lt;urn:espalier:Pack/count&gt; &quot;4&quot;^^xsd:integer ;
    &lt;urn:espalier:Pack/grams&gt; &quot;145&quot;^^xsd:double .
\u2026
</code></pre>
<p>With <code>-o packs.xlsx</code>, <code>-o packs.parquet</code> or <code>-o packs.nt</code> the results are written to <a href="results.md">a file</a> in that
format. To work with others, start a <a href="team.md">team server</a>.</p>
<h2>7. Split a whole record</h2>
<p>The second part starts from a raw column. Save this as <code>lines.txt</code>, make a new grammar named <code>lines</code>, and drop the file on
the page:</p>
<p data-file="lines.txt"></p><pre><code class="language-text">2 cups brown rice
1 tsp salt
3 eggs, beaten
250 g plain flour, sifted
sea salt
1 onion, peeled, chopped
2 tbsp olive oil
4 large tomatoes
</code></pre>
<p>Without <code>@mode search</code>, a grammar must match the whole row. <code>[Text]</code> is free text: it takes only what nothing else can, so
the amount and the unit are found wherever they are present. Each name in the first rule becomes a column, and <code>Food:</code> gives
<code>[Text]</code> a better one.</p>
<p data-file="lines.esp"></p><pre><code class="language-esp">@locale en

[Line] = [Decimal]? [Unit]? [Food:Text]
[Unit] = cup | cups | tsp | tbsp | g
</code></pre>
<pre><code class="language-console">$ espalier run lines.esp lines.txt --select text,status,Decimal,Unit,Food --format table --quiet
text                       status  Decimal  Unit  Food
\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500  \u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500\u2500
2 cups brown rice          match   2        cups  brown rice
1 tsp salt                 match   1        tsp   salt
3 eggs, beaten             match   3              eggs, beaten
250 g plain flour, sifted  match   250      g     plain flour, sifted
sea salt                   match                  sea salt
1 onion, peeled, chopped   match   1              onion, peeled, chopped
2 tbsp olive oil           match   2        tbsp  olive oil
4 large tomatoes           match   4              large tomatoes
</code></pre>
<p>Every row matches, and half are wrong. With free text in a grammar, &quot;matched&quot; says almost nothing. The editor also counts most
rows as ambiguous, because <code>[Text]</code> could have taken the amount and the unit too; the tree with the least free text wins.</p>
<h2>8. Say what is right</h2>
<p>A <a href="labels.md">label</a> says what a row&#39;s result should be. In the editor&#39;s table, select a row that is right and press <strong>Y</strong>.
On a row that is wrong, press <strong>C</strong> and correct its <code>Food</code>. The counts line now shows how many rows are right and wrong.</p>
<p>On the command line, labels are a column beside the text:</p>
<p data-file="lines.csv"></p><pre><code class="language-csv">text,food
2 cups brown rice,brown rice
1 tsp salt,salt
&quot;3 eggs, beaten&quot;,eggs
&quot;250 g plain flour, sifted&quot;,plain flour
sea salt,sea salt
&quot;1 onion, peeled, chopped&quot;,onion
2 tbsp olive oil,olive oil
4 large tomatoes,tomatoes
</code></pre>
<pre><code class="language-console">$ espalier score lines.esp lines.csv --expect Food=food
8 rows, 4 right (50.0%)
\u2026
  Food too long: 4 rows
    row 3 &quot;3 eggs, beaten&quot;: expected &quot;eggs&quot;, got &quot;eggs, beaten&quot;
\u2026
</code></pre>
<h2>9. Mend the commonest error</h2>
<p>The food is too long because nothing else can take a size, or what follows a comma. Give each a place. <code>Size:</code> names a whole
group, and a pattern continues on the next line while a bracket is open:</p>
<p data-file="lines.esp"></p><pre><code class="language-esp">@locale en

[Line] = [Decimal]? [Unit]? [Size:(small | large)]? [Food:Text] (
           , [Note:Text]  # once for each comma
         )*
[Unit] = cup | cups | tsp | tbsp | g
</code></pre>
<pre><code class="language-console">$ espalier score lines.esp lines.csv --expect Food=food --min-f1 95
8 rows, 8 right (100.0%)
\u2026
</code></pre>
<p>The editor&#39;s score follows each keystroke, and <strong>wrong</strong> in the counts line shows the rows that are left. In CI, <code>--min-f1</code>
fails the job when an edit makes the grammar worse. The labels that you have made say nothing about the new columns, so
their rows get a hollow tick. Press <strong>Y</strong> on one to confirm all of it.</p>
<h2>10. Measure on rows that you did not choose</h2>
<p>A score on the rows that you have been mending overstates how right the grammar is on the others. On a real corpus, choose
<strong>Check a sample</strong> from the <strong>Check</strong> menu. It draws rows at random, takes <strong>Y</strong> or <strong>N</strong> for each, and gives the accuracy
with its confidence interval.</p>
<p>The library&#39;s examples <strong>Recipe lines</strong>, <strong>US addresses</strong> and <strong>Web server logs</strong> take this further, and open with labelled
rows. <a href="accuracy.md#whole-records">Accuracy</a> has their scores.</p>
`;function S(s){let o=new DOMParser().parseFromString(s,"text/html").body;for(let e of o.querySelectorAll("[data-file]")){let[n="",a=""]=[e.dataset.file,e.nextElementSibling?.textContent];e.append(t("a",{class:"btn small",download:n,href:`data:text/plain;charset=utf-8,${encodeURIComponent(a)}`},`Save ${n}`))}for(let e of o.querySelectorAll("pre > code"))e.className.startsWith("language-esp")?e.parentElement?.replaceWith(w(e.textContent.trimEnd())):e.parentElement?.setAttribute("tabindex","0");for(let e of o.querySelectorAll("table"))Object.assign(e,{className:"table",tabIndex:0});for(let e of o.querySelectorAll("a:not([href^='#'], [download])"))e.replaceWith(...e.childNodes);o.querySelector("h1")?.remove();let c=[t("section")];for(let e of[...o.children])/^H[23]$/.test(e.tagName)&&c.push(t("section",{id:e.textContent.toLowerCase().replace(/[^\w -]/g,"").replaceAll(" ","-")})),c[c.length-1].append(e);return c}var d=null,y=null,l=new Map,r,k=()=>d?.hidden===!1&&r.current==="tutorial",v=()=>document.body.classList.toggle("with-tutorial",k());function C(){let s=t("input",{type:"search",class:"spacer",placeholder:"Search","aria-label":"Search the manual"});for(let[a,u]of Object.entries({language:x,tutorial:q})){let i=S(u),p=t("p",{class:"muted",hidden:!0},"No section holds that.");s.addEventListener("input",()=>{for(let h of i)h.hidden=!h.textContent.toLowerCase().includes(s.value.toLowerCase());p.hidden=i.some(h=>!h.hidden)}),l.set(a,t("div",{class:"prose",tabindex:0,role:"document","aria-label":`Text of the ${a}`},...i,p))}let o=t("div",{class:"pages"},...l.values()),c=[{id:"language",title:"Language"},{id:"tutorial",title:"Tutorial"}];r=new b("Manual",c,o),r.on("show",a=>{for(let[u,i]of l)i.hidden=u!==a;v()}),r.show("language");let e=t("button",{class:"btn ghost icon","aria-label":"Close the reference",onclick:m},"\xD7"),n=t("aside",{class:"reference",hidden:!0,"aria-label":"Language reference and tutorial"},t("div",{class:"row"},r.element,s,e),o);return addEventListener("pagehide",()=>f("tutorial",k()?String(l.get("tutorial")?.scrollTop):"")),n.addEventListener("keydown",a=>a.key==="Escape"&&m()),document.body.appendChild(n)}function D(){(!d||d.hidden)&&m(),r.show("tutorial"),l.get("tutorial")?.scrollTo(0,Number(g("tutorial")))}function m(){if(d??=C(),d.hidden=!d.hidden,v(),d.hidden)return y?.focus();y=document.activeElement,d.querySelector("input")?.select(),d.querySelector("input")?.focus()}export{D as openTutorial,m as toggleReference};
