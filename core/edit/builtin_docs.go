package edit

// The sentences that completion and hover show for what is built in.

var keywordDocs = map[string]string{
	"root":       "The name that a text must match. Without it, that is the first rule's name.",
	"mode":       "Whether the whole text must match (full, the default) or matches are found inside it (search).",
	"tokenizer":  "How the text is cut into tokens. The default is aggressive.",
	"case":       "Whether this file's literals match only in the letter case written. The default is insensitive.",
	"accents":    "Whether this file's literals and lists also match a text with other accents, or none. The default is match.",
	"skip":       "A regular expression for comments. Between terminals, what it matches counts as white space.",
	"locale":     "How 1,500, 03/04/2020 and $ are read. Without it, a value that has two readings is an error.",
	"input":      "Whether the text is plain (the default) or HTML.",
	"capture":    "Reports each outermost occurrence of a name, as a column. Without any, the names in the root's rules are reported.",
	"import":     "Uses the names of another grammar: a standard one, one of the library, or a file.",
	"export":     "The names that importers can use. They count as used. Without it, importers see every name.",
	"annotator":  "Makes a name of the entries of a list, or of the matches of another grammar.",
	"entities":   "Makes a name of each type in a table of entities, with the columns name, url and type.",
	"example":    "A text that must match, and the values that it must give. With [Name] before the text, it tests that name.",
	"reject":     "A text that must not match. With [Name] before the text, it tests that name.",
	"if":         "The line applies only where the expression is true.",
	"confidence": "A number above 0 and at most 1. The tree whose confidences have the greatest product wins.",
}

var clauseUsage = map[string]string{"if": "@if(expression)", "confidence": "@confidence(0.3)"}

var valueDocs = map[string]string{
	"full":        "The whole text must match.",
	"search":      "Finds the matches inside the text.",
	"sensitive":   "Literals match only in the letter case written.",
	"insensitive": "Literals match in any letter case.",
	"text":        "Plain text.",
	"html":        "Parses the visible text of HTML.",
	"list":        "One entry a line, or a table with the column name.",
	"grammar":     "The longest matches of another grammar.",
	"space":       "Cuts at white space only.",
	"naive":       "Cuts at white space and punctuation, and keeps 38.8 whole.",
	"aggressive":  "Runs of letters, runs of digits, and each other sign alone.",
	"nlp":         "Also splits joined words: bigbox is big and box.",
	"combined":    "The tokens of both aggressive and nlp.",
	"code":        "Names with their digits and underscores, numbers without commas, and each other sign alone.",
	"characters":  "Each character, white space included.",
	"match":       "Accents must be as written.",
	"ignore":      "Literals and lists match with or without accents.",
	"japanese":    "Japanese words.",
}

var commonLocales = []string{"en", "en-US", "en-GB", "de", "fr", "es", "it", "nl", "pt", "ja"}

var annotatorDocs = map[string]string{
	"Decimal":      "A number without a sign, such as 15.4 or 1,299.50. Its value is the number.",
	"Integer":      "A whole number without a sign. Its value is the number.",
	"Digits":       "A run of digits. Its value is the text, so leading zeros stay.",
	"Date":         "A date. Its value is ISO 8601 text, as precise as written.",
	"NumberRange":  "A range such as 3-5. Its value is {start, end}.",
	"DateRange":    "A range of dates. Its value is {start, end}.",
	"Word":         "A run of letters.",
	"AlphaNumeric": "Letters and digits mixed, such as A320.",
	"Url":          "A web address.",
	"Email":        "An email address.",
	"Text":         "One or more tokens of any kind, as few as the rest of the rule allows. Its value is the text.",
	"Break":        "Matches nothing, at a line end, or in HTML at a block's edge.",
}

var builtinDocs = map[string]string{
	"text":          "The text that this line matched.",
	"start":         "Where the match starts, in characters from 0.",
	"end":           "Where the match ends, in characters from 0.",
	"tokens":        "The texts of the tokens that this line matched, as a list.",
	"before":        "Up to 64 characters before the match.",
	"after":         "Up to 64 characters after the match.",
	"locale":        "The locale in effect, such as \"en-GB\", or \"\" if none is stated.",
	"dayfirst":      "Whether the locale writes the day before the month.",
	"yearfirst":     "Whether the locale writes the year first, also when it has two digits.",
	"region":        "The locale's region, or its language's likely one, such as \"GB\".",
	"localcurrency": "The code of the region's currency, such as \"GBP\", or \"\" if no locale is stated.",
	"now":           "The row's reference time, such as \"2026-03-04T09:00:00\" or \"2026-03-04\", or nil if it has none.",
	"href":          "In HTML, the address of the link around the match.",
	"within":        `within("h1", "h2"): in HTML, whether all of the match lies in one of these elements.`,
	"touches":       `touches("s", "del"): in HTML, whether some of the match lies in one of these elements.`,
	"len":           "len(x): the number of characters, items or keys.",
	"lower":         "lower(text): the text in lower case.",
	"upper":         "upper(text): the text in upper case.",
	"trim":          "trim(text): the text without white space at its ends.",
	"replace":       "replace(text, old, new): the text with each old replaced.",
	"split":         "split(text, separator): the parts, as a list.",
	"join":          "join(list, separator): the texts, joined.",
	"int":           "int(x): a number or a text as a whole number.",
	"float":         "float(x): a number or a text as a number.",
	"string":        "string(x): any value as text.",
	"round":         "round(x): the nearest whole number.",
	"sum":           "sum(list): the sum of the numbers.",
	"first":         "first(list): the first item, or nil.",
	"last":          "last(list): the last item, or nil.",
	"map":           "map(list, # * 2): the expression for each item, which is #.",
	"filter":        "filter(list, # > 0): the items for which the expression is true.",
	"all":           "all(list, # > 0): whether the expression is true of every item.",
	"any":           "any(list, # > 0): whether the expression is true of some item.",
}
