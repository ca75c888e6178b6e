import{w as s}from"./chunk-YEH73S4G.js";import"./chunk-HIUYHJ3T.js";import"./chunk-2TTERBO6.js";import"./chunk-UKIWEVVK.js";import{a as t}from"./chunk-PODJCWAE.js";var n=`<h1>The grammar language</h1>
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
<p>A rule is one line: <code>[Name] = pattern</code>, followed by any <a href="#clauses">clauses</a>.</p>
<ul>
<li>Several rules may define the same name. A line that starts with <code>|</code> is another rule for the name above it.</li>
<li>Names are case-sensitive, and can contain letters of any script, digits, <code>_</code>, <code>-</code> and <code>.</code>.</li>
<li><code>#</code> starts a comment, except inside quotes, backticks or a clause&#39;s brackets.</li>
<li>A rule continues on the next line while a bracket in one of its clauses is open.</li>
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
<td><code>a b</code></td>
<td>a and then b, with or without white space between</td>
</tr>
<tr>
<td><code>a ~ b</code></td>
<td>a and then b, with no white space between</td>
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
<td><code>!x</code></td>
<td>the empty string, if x does not come next (negative lookahead). x is a literal, a regular expression, an annotator or <code>[*]</code></td>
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
match that ends at the end of a token. There is no limit on that length.</p>
<pre><code class="language-esp">@mode search

[Spec] = [Key] : [Free] =&gt; Free
[Key]  = colour | size
[Free] = (!colour !size !; [*])+

@example &quot;Colour: deep red size: 4 by 6; sale&quot; =&gt; {Spec: [&quot;deep red&quot;, &quot;4 by 6&quot;]}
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
<td><code>parsedate(text, &quot;%d/%b/%Y&quot;)</code>: ISO 8601 text, as precise as the format, or <code>nil</code>. The format needs a year, and has strptime&#39;s <code>%Y %y %m %b %B %d %e %j %a %A %H %I %p %M %S %f %z %s %F %T %R</code>. Names are English, and <code>%y</code> means 1969 to 2068</td>
</tr>
<tr>
<td>days</td>
<td><code>weekday(iso)</code>: 1 (Monday) to 7; <code>adddays(iso, n)</code>: the date n days later. Both return <code>nil</code> if <code>iso</code> is not a day</td>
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
<td>a standard grammar. The others are <code>std/number</code>, <code>std/measure</code>, <code>std/money</code>, <code>std/date</code>, <code>std/person</code> and <code>std/ja-date</code></td>
</tr>
<tr>
<td><code>weights</code>, <code>weights@3</code></td>
<td>the latest version of a grammar or list in the library, or a specific version</td>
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
an imported name. Give each one its own examples:</p>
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
<p><code>@skip</code> matches as Go&#39;s <code>regexp</code> does, so <code>*?</code> stops early. A grammar may have several. A comment must start and end at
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
<li>then the fewest rules used;</li>
<li>then, comparing from the top down and from left to right, the earlier rule, the longer first child, and the earlier
alternative.</li>
</ol>
<p>Groups and repetitions do not add ambiguity: <code>[S] = a* a*</code> has one tree for <code>a a</code>. Search mode takes the leftmost,
longest match and continues after it; <code>--overlap all</code> reports every match.</p>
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
<td><code>empty</code>, <code>limit</code></td>
<td>the grammar has no rules; it exceeds a limit, such as 200 nested groups</td>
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
<td>a literal is written in <code>&#39;</code> or curly quotes, which become part of the literal</td>
</tr>
<tr>
<td><code>cycle</code></td>
<td>a rule can repeat without consuming text, so there are infinitely many trees. This is an error if a validator in the cycle uses its children</td>
</tr>
<tr>
<td><code>right-recursion</code></td>
<td>a name can end in itself. This is only a hint, which <code>check --strict</code> accepts, unless it is slow on long texts: a validator tests each round, more may follow the inner name, or the name can also begin with itself</td>
</tr>
<tr>
<td><code>noise</code></td>
<td>rules skip the text around a match, which <code>@mode search</code> does faster</td>
</tr>
</tbody></table>
<p><code>espalier fmt</code> aligns each block of rules and keeps all comments. Grammars can also be stored
<a href="xml.md">as XML or in NLTK&#39;s notation</a>.</p>
`;function p(){let o=new DOMParser().parseFromString(n,"text/html").body;for(let e of o.querySelectorAll("pre > code"))e.className.startsWith("language-esp")?e.parentElement?.replaceWith(s(e.textContent.trimEnd())):e.parentElement?.setAttribute("tabindex","0");for(let e of o.querySelectorAll("table"))e.className="table";for(let e of o.querySelectorAll("a:not([href^='#'])"))e.replaceWith(...e.childNodes);o.querySelector("h1")?.remove();let d=[t("section")];for(let e of[...o.children])/^H[23]$/.test(e.tagName)&&d.push(t("section",{id:e.textContent.toLowerCase().replace(/[^\w -]/g,"").replaceAll(" ","-")})),d[d.length-1].append(e);return d}var c=null,i=null;function g(){let o=p(),d=t("input",{type:"search",class:"spacer",placeholder:"Search the reference","aria-label":"Search the reference"}),e=t("p",{class:"muted",hidden:!0},"No section holds that.");d.addEventListener("input",()=>{for(let a of o)a.hidden=!a.textContent.toLowerCase().includes(d.value.toLowerCase());e.hidden=o.some(a=>!a.hidden)});let h=t("button",{class:"btn ghost icon","aria-label":"Close the reference",onclick:l},"\xD7"),u=t("div",{class:"prose",tabindex:0,role:"document","aria-label":"Text of the reference"},...o,e),r=t("aside",{class:"reference",hidden:!0,"aria-label":"Language reference"},t("div",{class:"row"},t("h2",null,"Language"),d,h),u);return r.addEventListener("keydown",a=>a.key==="Escape"&&l()),document.body.appendChild(r)}function l(){if(c??=g(),c.hidden=!c.hidden,c.hidden)return i?.focus();i=document.activeElement,c.querySelector("input")?.select(),c.querySelector("input")?.focus()}export{l as toggleReference};
