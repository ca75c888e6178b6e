import{I as s}from"./chunk-MWBSNQCO.js";import"./chunk-COGAW6RQ.js";import"./chunk-67X2RAI2.js";import{a as t}from"./chunk-2U73PQO3.js";var n=`<h1>The grammar language</h1>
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
<p>A rule is one line: <code>[Name] = pattern</code>, and then its clauses.</p>
<ul>
<li>Several lines may define one name. A line that starts with <code>|</code> is another rule for the name above.</li>
<li>Names are case-sensitive. They hold letters of any script, digits, <code>_</code>, <code>-</code> and <code>.</code>.</li>
<li><code>#</code> starts a comment, except in quotes, backticks and a clause&#39;s brackets.</li>
<li>A line runs on while a bracket of a clause is open.</li>
<li>Every context-free grammar works: left and right recursion, empty rules, ambiguity and cycles.</li>
</ul>
<h2>Patterns</h2>
<table>
<thead>
<tr>
<th>Write</th>
<th>To match</th>
</tr>
</thead>
<tbody><tr>
<td><code>kg</code>, <code>-</code>, <code>o&#39;clock</code></td>
<td>a literal, in any letter case</td>
</tr>
<tr>
<td><code>&quot;fl oz&quot;</code>, <code>&quot;(&quot;</code></td>
<td>a literal in quotes, with JSON&#39;s escapes</td>
</tr>
<tr>
<td><code>&quot;May&quot;c</code></td>
<td>a literal in that letter case only</td>
</tr>
<tr>
<td><code>\`[A-Z]{2}\\d+\`</code></td>
<td>a regular expression, in Go&#39;s syntax, on the text as typed</td>
</tr>
<tr>
<td><code>[Unit]</code></td>
<td>a name: of this file, else of its imports, else an annotator</td>
</tr>
<tr>
<td><code>[n:Integer]</code></td>
<td>the same, with a label for expressions and captures</td>
</tr>
<tr>
<td><code>[Annotators.Date]</code></td>
<td>the annotator, also where a rule has that name</td>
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
<td>a group; nothing</td>
</tr>
<tr>
<td><code>x?</code>, <code>x*</code>, <code>x+</code></td>
<td>x at most once, any number of times, at least once</td>
</tr>
<tr>
<td><code>!x</code></td>
<td>nothing, where x does not start next. x is a literal, a regular expression, an annotator or <code>[*]</code></td>
</tr>
<tr>
<td><code>[Break]</code></td>
<td>nothing, at a line end; in HTML, at <code>&lt;br&gt;</code> or a block&#39;s edge</td>
</tr>
</tbody></table>
<p>A literal needs quotes if it holds white space, <code>=&gt;</code> or one of <code>[ ] ( ) | ? * + ~ ! &quot; \` # @</code>. Literals are compared
after Unicode normalization (NFKC), with every dash read as <code>-</code>, curly quotes as straight ones, and a space as any run of
white space.</p>
<p>Whatever matches starts and ends at the edge of a token. A regular expression takes, from each token&#39;s start, its longest
match that ends with a token, however long that is.</p>
<pre><code class="language-esp">@mode search

[Spec] = [Key] : [Free] =&gt; Free
[Key]  = colour | size
[Free] = (!colour !size !; [*])+

@example &quot;Colour: deep red size: 4 by 6; sale&quot; =&gt; {Spec: [&quot;deep red&quot;, &quot;4 by 6&quot;]}
</code></pre>
<h2>Clauses</h2>
<p>A clause holds for its whole line. To give alternatives different clauses, put them on <code>|</code> lines.</p>
<table>
<thead>
<tr>
<th>Clause</th>
<th>Meaning</th>
</tr>
</thead>
<tbody><tr>
<td><code>@if(expression)</code></td>
<td>a validator: the line applies only where it is true. A line may have several</td>
</tr>
<tr>
<td><code>@confidence(0.3)</code></td>
<td>how likely the line is: above 0, at most 1. The default is 1</td>
</tr>
<tr>
<td><code>=&gt; expression</code></td>
<td>the line&#39;s value. It comes last</td>
</tr>
</tbody></table>
<p>Without <code>=&gt;</code>, a line whose only child is a name has that child&#39;s value, and any other line has its text.</p>
<h2>Expressions</h2>
<p>Expressions are written in <a href="https://expr-lang.org/docs/language-definition">Expr</a>. They cannot read the clock, files or
the network, and a loop cannot stand inside a loop.</p>
<table>
<thead>
<tr>
<th>Variable</th>
<th>Holds</th>
</tr>
</thead>
<tbody><tr>
<td>a child&#39;s label, else its name</td>
<td>its value: <code>nil</code> if it is absent, and a list if it can occur more than once. <code>[W.net-weight]</code> is <code>net_weight</code></td>
</tr>
<tr>
<td><code>text</code>, <code>tokens</code></td>
<td>the matched text, and its tokens as a list</td>
</tr>
<tr>
<td><code>start</code>, <code>end</code></td>
<td>its place, in characters from 0; <code>end</code> is exclusive</td>
</tr>
<tr>
<td><code>before</code>, <code>after</code></td>
<td>up to 64 characters on that side</td>
</tr>
<tr>
<td><code>locale</code>, <code>localcurrency</code></td>
<td>the <a href="#locale">locale</a> as stated, and the code of its region&#39;s currency; <code>&quot;&quot;</code> with no locale</td>
</tr>
<tr>
<td><code>region</code></td>
<td>the locale&#39;s region, or its language&#39;s likely one: <code>&quot;US&quot;</code> under <code>en</code></td>
</tr>
<tr>
<td><code>dayfirst</code>, <code>yearfirst</code></td>
<td>whether the locale writes the day before the month; whether it writes the year first</td>
</tr>
<tr>
<td><code>href</code></td>
<td>in HTML, the address of the link around the match</td>
</tr>
</tbody></table>
<p>A child hides a variable of the same name.</p>
<table>
<thead>
<tr>
<th>For</th>
<th>Write</th>
</tr>
</thead>
<tbody><tr>
<td>numbers</td>
<td><code>+ - * / % **</code>, <code>round(x)</code>, <code>abs(x)</code>, <code>int(x)</code>, <code>float(x)</code>. <code>7 / 2</code> is 3.5</td>
</tr>
<tr>
<td>tests</td>
<td><code>== != &lt; &lt;= &gt; &gt;=</code>, <code>and</code>, <code>or</code>, <code>not</code>, <code>x in [&quot;a&quot;, &quot;b&quot;]</code></td>
</tr>
<tr>
<td>choices</td>
<td><code>test ? a : b</code>; <code>x ?? 1</code> for a child that may be absent</td>
</tr>
<tr>
<td>text</td>
<td><code>len</code>, <code>lower</code>, <code>upper</code>, <code>trim</code>, <code>replace</code>, <code>split</code>, <code>join</code>, <code>string</code>, <code>contains</code>, <code>startsWith</code>, <code>endsWith</code></td>
</tr>
<tr>
<td>neighbours</td>
<td><code>lastword(before)</code>, <code>firstword(after)</code>: the next word on that side, in lower case, or else one character</td>
</tr>
<tr>
<td>digits</td>
<td><code>digits(text)</code>: the whole number that the text&#39;s digits spell, in any script, or <code>nil</code></td>
</tr>
<tr>
<td>patterns</td>
<td><code>text matches \`^\\d+$\` </code>, with the pattern in backticks. One tied by <code>^</code> or <code>$</code> reads only that end, which is fast</td>
</tr>
<tr>
<td>lists</td>
<td><code>[1, 2]</code>, <code>first</code>, <code>last</code>, <code>sum</code>, <code>map(list, # * 2)</code>, <code>filter(list, # &gt; 0)</code>, <code>all</code>, <code>any</code></td>
</tr>
<tr>
<td>maps</td>
<td><code>{value: n}</code>, <code>Weight.value</code>; <code>merge(a, b)</code> joins maps, and leaves out keys whose value is <code>nil</code></td>
</tr>
<tr>
<td>dates</td>
<td><code>isodate(year, month, day)</code>, <code>isodate(year, month)</code>, <code>isodate(year)</code>: ISO 8601 text, or <code>nil</code> for no such date</td>
</tr>
<tr>
<td>days</td>
<td><code>weekday(iso)</code>: 1 for Monday to 7; <code>adddays(iso, n)</code>: the day n days later. Both give <code>nil</code> for no day</td>
</tr>
<tr>
<td>HTML</td>
<td><code>within(&quot;h1&quot;, &quot;h2&quot;)</code>: all of the match lies in one of these elements. <code>touches(&quot;s&quot;, &quot;del&quot;)</code>: some of it does</td>
</tr>
</tbody></table>
<pre><code class="language-esp">[Pack] = ([n:Integer] x)? [Decimal] [Unit] =&gt; {grams: (n ?? 1) * Decimal * Unit}
       | [Integer] (&quot;+&quot; [Integer])+ g      =&gt; {grams: sum(Integer)}
[Unit] = kg                                =&gt; 1000
       | g                                 =&gt; 1

@example &quot;6 x 330g&quot; =&gt; {Pack: [{grams: 1980}]}
@example &quot;400+100 g&quot; =&gt; {Pack: [{grams: 500}]}
</code></pre>
<p>A validator that cannot be evaluated is false, and is counted in <code>--stats</code> and shown in the editor. A <code>=&gt;</code> that fails, or
gives no finite number, gives its row the status <code>error</code>. A validator that names no child runs early, and so makes parsing
faster.</p>
<p>A number that was read keeps all its digits: <code>4111111111111111</code> is written as that. A computed one is rounded to 15
significant digits in results and in <code>string(x)</code>, so <code>1.1 * 1000</code> is 1100. <code>float(x)</code> fails on a text with more digits
than a number can hold.</p>
<p>Where Expr would depend on bytes or on chance, Espalier differs from it:</p>
<ul>
<li><code>text[0]</code>, <code>text[1:3]</code>, <code>indexOf</code> and <code>lastIndexOf</code> count characters, as <code>len</code> does.</li>
<li><code>keys</code>, <code>values</code> and <code>toPairs</code> list a map in the order of its keys.</li>
<li><code>+</code>, <code>-</code> and <code>*</code> give a float where a whole number would not fit in 64 bits.</li>
</ul>
<p>An expression&#39;s work and memory count towards its row&#39;s limits.</p>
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
<td>what a text must match</td>
<td>the first rule&#39;s name</td>
</tr>
<tr>
<td><code>@mode full</code> or <code>search</code></td>
<td>the whole text must match, or matches are found inside it</td>
<td><code>full</code></td>
</tr>
<tr>
<td><code>@tokenizer NAME</code></td>
<td>how the text is cut into tokens</td>
<td><code>aggressive</code></td>
</tr>
<tr>
<td><code>@case sensitive</code> or <code>insensitive</code></td>
<td>for this file&#39;s literals</td>
<td><code>insensitive</code></td>
</tr>
<tr>
<td><code>@locale en</code>, <code>en-GB</code>, <code>de</code>, \u2026</td>
<td>how <code>1,500</code>, <code>03/04/2020</code> and <code>$</code> read</td>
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
<td><code>@annotator Name list SOURCE</code></td>
<td><code>[Name]</code> matches the entries of a list: one a line, or CSV or TSV with <code>name</code>, and <code>value</code> or <code>url</code></td>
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
<td>must match, and each name listed must have these values, in order. The <code>=&gt;</code> part is optional</td>
<td></td>
</tr>
<tr>
<td><code>@reject &quot;text&quot;</code></td>
<td>must not match</td>
<td></td>
</tr>
</tbody></table>
<p><code>espalier test</code> runs the examples, and the editor runs them as you type. A SOURCE or a column with white space in it goes
in quotes.</p>
<h2>Locale</h2>
<p>A locale is a language and perhaps a region: <code>en</code>, <code>en-GB</code>, <code>de-CH</code>. A language alone stands for its likely region.
State it with <code>@locale</code>, with <code>--locale</code>, or with the API&#39;s <code>locale</code>. There is no default, and no row is read in the light
of another.</p>
<table>
<thead>
<tr>
<th>With no locale</th>
<th>Gives</th>
</tr>
</thead>
<tbody><tr>
<td>a text with one reading: <code>2,5</code>, <code>1,299.50</code>, <code>0.125</code>, <code>25/03/2020</code>, <code>$1,500</code></td>
<td>that reading</td>
</tr>
<tr>
<td>a result that depends on the locale: <code>1,250 kg</code>, <code>1.250 kg</code>, <code>03/04/2020</code>, <code>2 tons</code></td>
<td>the status <code>error</code></td>
</tr>
<tr>
<td>a sign or word that several currencies share: <code>$20</code>, <code>50 pesos</code></td>
<td>a match whose <code>currency</code> is that sign or word</td>
</tr>
</tbody></table>
<pre><code class="language-console">$ espalier run std/weight --text &quot;1,250 kg&quot; --quiet
\u2026&quot;1,250&quot; can be 1250 or 1.25; state the locale with --locale or @locale
$ espalier run std/weight --text &quot;1,250 kg&quot; --locale de --format jsonl --quiet
\u2026&quot;value&quot;:{&quot;value&quot;:1.25,&quot;unit&quot;:&quot;kg&quot;,&quot;grams&quot;:1250}\u2026
</code></pre>
<p>Such a row is parsed under each reading, and has a result only if all give the same matches, values and captures. That
covers validators, rankings, grammars used as annotators, and expressions that use <code>dayfirst</code>, <code>yearfirst</code> or <code>region</code>.
A number that no result depends on does no harm: <code>lot 1,250: rice 2 kg</code> is 2 kg.</p>
<p>In the editor the error has a quick fix, which adds <code>@locale</code> with your browser&#39;s language. A new grammar starts with that line.</p>
<h2>Imports</h2>
<table>
<thead>
<tr>
<th>SOURCE</th>
<th>Is</th>
</tr>
</thead>
<tbody><tr>
<td><code>std/weight</code></td>
<td>a standard grammar. The others are <code>std/number</code>, <code>std/measure</code>, <code>std/money</code>, <code>std/date</code>, <code>std/person</code> and <code>std/ja-date</code></td>
</tr>
<tr>
<td><code>weights</code>, <code>weights@3</code></td>
<td>a grammar or list of the library, or that version of it</td>
</tr>
<tr>
<td><code>./units.esp</code></td>
<td>a file beside the grammar; on the command line only</td>
</tr>
</tbody></table>
<pre><code class="language-esp">@import std/weight
@mode search

[Net] = net [Weight] =&gt; Weight.grams

@example &quot;net 2 kg&quot; =&gt; {Net: [2000]}
</code></pre>
<ul>
<li>Imported rules run under the importer&#39;s mode, tokenizer and locale, and bring their annotators and their own imports.</li>
<li>A rule of this file hides an imported name, in this file only.</li>
<li><code>[Unit] += stone</code> adds a rule to the imported name, also where the import itself uses it.</li>
<li>The nearest definition of a name wins. If two equally near imports differ, import one of them with a prefix.</li>
<li>Publishing pins each import and list of the library, so a published version&#39;s results never change.</li>
</ul>
<h2>Tokenizers</h2>
<table>
<thead>
<tr>
<th>Name</th>
<th>Cuts</th>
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
<td>also at punctuation, except inside numbers</td>
<td><code>wt</code> <code>:</code> <code>38.8lbs</code> <code>bigbox</code></td>
</tr>
<tr>
<td><code>aggressive</code></td>
<td>into runs of letters, runs of digits and single signs</td>
<td><code>wt</code> <code>:</code> <code>38</code> <code>.</code> <code>8</code> <code>lbs</code> <code>bigbox</code></td>
</tr>
<tr>
<td><code>nlp</code></td>
<td>also joined English words; it knows the grammar&#39;s literals</td>
<td><code>wt</code> <code>:</code> <code>38.8</code> <code>lbs</code> <code>big</code> <code>box</code></td>
</tr>
<tr>
<td><code>combined</code></td>
<td>both as <code>aggressive</code> and as <code>nlp</code></td>
<td>the tokens of both</td>
</tr>
<tr>
<td><code>japanese</code></td>
<td>into Japanese words</td>
<td></td>
</tr>
</tbody></table>
<h2>Annotators</h2>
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
<td>the number</td>
</tr>
<tr>
<td><code>[Integer]</code></td>
<td><code>7</code>, <code>1,500</code></td>
<td>the number</td>
</tr>
<tr>
<td><code>[Digits]</code></td>
<td>any run of digits</td>
<td>the text</td>
</tr>
<tr>
<td><code>[Date]</code></td>
<td><code>March 4, 2006</code>, <code>2006-03-04</code></td>
<td>ISO 8601 text, as precise as written</td>
</tr>
<tr>
<td><code>[NumberRange]</code>, <code>[DateRange]</code></td>
<td><code>3-5</code>, <code>March 4-6, 2006</code></td>
<td><code>{start, end}</code></td>
</tr>
<tr>
<td><code>[Word]</code></td>
<td>letters</td>
<td>the text</td>
</tr>
<tr>
<td><code>[AlphaNumeric]</code></td>
<td>letters and digits mixed</td>
<td>the text</td>
</tr>
<tr>
<td><code>[Url]</code>, <code>[Email]</code></td>
<td>an address</td>
<td>the text</td>
</tr>
</tbody></table>
<p>Numbers have no sign and are taken whole: <code>15.4</code> holds neither <code>15</code> nor <code>4</code>. Only a lone separator before three digits, as
in <code>1,500</code>, depends on the <a href="#locale">locale</a>. A number with more digits than can be held is no match.
<a href="fragments.md">Fragments</a> tells more of tokenizers, annotators, lists and HTML.</p>
<h2>Which reading wins</h2>
<p>A text can have several trees. The best one gives the values and captures:</p>
<ol>
<li>the greatest product of confidences;</li>
<li>then the fewest rules used;</li>
<li>then, from the top and the left: the earlier line, the longer first child, the earlier alternative.</li>
</ol>
<p>Groups and repetitions add no trees: <code>[S] = a* a*</code> reads <code>a a</code> in one way. Search takes the leftmost, longest match and
goes on after it; <code>--overlap all</code> reports every match.</p>
<pre><code class="language-esp">[Place] = [City] | [Town]
[City]  = paris @confidence(0.9) =&gt; &quot;Paris, France&quot;
[Town]  = paris @confidence(0.1) =&gt; &quot;Paris, Texas&quot;

@example &quot;Paris&quot; =&gt; {Place: [&quot;Paris, France&quot;]}
</code></pre>
<h2>Errors and warnings</h2>
<p><code>espalier check</code> lists them all, and the editor shows them in place.</p>
<table>
<thead>
<tr>
<th>Code</th>
<th>Means</th>
</tr>
</thead>
<tbody><tr>
<td><code>syntax</code>, <code>expression</code>, <code>directive</code></td>
<td>a line, an expression or a setting cannot be read</td>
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
<td>the grammar has no rules; it passes a limit, such as 200 nested groups</td>
</tr>
<tr>
<td><code>unused</code>, <code>unproductive</code></td>
<td>the root never reaches a name; a name can never match</td>
</tr>
<tr>
<td><code>duplicate</code></td>
<td>an alternative or a setting stands twice</td>
</tr>
<tr>
<td><code>quotes</code></td>
<td>a literal stands in <code>&#39;</code> or curly quotes, which it then matches too</td>
</tr>
<tr>
<td><code>cycle</code></td>
<td>a rule can repeat without consuming text, so there are infinitely many trees. With a validator that names children, it is an error</td>
</tr>
<tr>
<td><code>right-recursion</code></td>
<td>a name ends in itself; <code>+</code>, <code>*</code> or left recursion is faster</td>
</tr>
<tr>
<td><code>noise</code></td>
<td>rules skip the text around a match, which <code>@mode search</code> does faster</td>
</tr>
</tbody></table>
<p><code>espalier fmt</code> aligns the rules between blank lines and keeps all comments. Grammars can also be kept as
<a href="xml.md">XML, or in NLTK&#39;s notation</a>.</p>
`;function p(){let d=new DOMParser().parseFromString(n,"text/html").body;for(let e of d.querySelectorAll("pre > code"))e.className.startsWith("language-esp")?e.parentElement?.replaceWith(s(e.textContent.trimEnd())):e.parentElement?.setAttribute("tabindex","0");for(let e of d.querySelectorAll("table"))e.className="table";for(let e of d.querySelectorAll("a:not([href^='#'])"))e.replaceWith(...e.childNodes);d.querySelector("h1")?.remove();let o=[t("section")];for(let e of[...d.children])/^H[23]$/.test(e.tagName)&&o.push(t("section",{id:e.textContent.toLowerCase().replace(/[^\w -]/g,"").replaceAll(" ","-")})),o[o.length-1].append(e);return o}var c=null,i=null;function g(){let d=p(),o=t("input",{type:"search",class:"spacer",placeholder:"Search the reference","aria-label":"Search the reference"}),e=t("p",{class:"muted",hidden:!0},"No section holds that.");o.addEventListener("input",()=>{for(let a of d)a.hidden=!a.textContent.toLowerCase().includes(o.value.toLowerCase());e.hidden=d.some(a=>!a.hidden)});let h=t("button",{class:"btn ghost icon","aria-label":"Close the reference",onclick:l},"\xD7"),u=t("div",{class:"prose",tabindex:0,role:"document","aria-label":"Text of the reference"},...d,e),r=t("aside",{class:"reference",hidden:!0,"aria-label":"Language reference"},t("div",{class:"row"},t("h2",null,"Language"),o,h),u);return r.addEventListener("keydown",a=>a.key==="Escape"&&l()),document.body.appendChild(r)}function l(){if(c??=g(),c.hidden=!c.hidden,c.hidden)return i?.focus();i=document.activeElement,c.querySelector("input")?.select(),c.querySelector("input")?.focus()}export{l as toggleReference};
