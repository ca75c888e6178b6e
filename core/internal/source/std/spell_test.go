package std_test

import "strings"

// spell writes a whole number below 10¹² in the words of a language.
func spell(language string, n int) string {
	return map[string]func(int) string{"en": spellEnglish, "de": spellGerman, "fr": spellFrench, "es": spellSpanish}[language](n)
}

func nth(words string, i int) string { return strings.Fields(words)[i] }

// then appends the words for the rest, unless that is 0.
func then(head, joint string, rest int, words func(int) string) string {
	if rest == 0 {
		return head
	}
	return head + joint + words(rest)
}

func spellEnglish(n int) string {
	for i, size := range []int{1e9, 1e6, 1e3, 100} {
		if n >= size {
			joint := " "
			if n%size < 100 {
				joint = " and "
			}
			return then(spellEnglish(n/size)+" "+nth("billion million thousand hundred", i), joint, n%size, spellEnglish)
		}
	}
	if n < 20 {
		return nth("zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen", n)
	}
	return then(nth("twenty thirty forty fifty sixty seventy eighty ninety", n/10-2), "-", n%10, spellEnglish)
}

func spellGerman(n int) string {
	count := func(n int, one string) string {
		if n%100 == 1 {
			return strings.TrimSuffix(spellGerman(n), "eins") + one
		}
		return spellGerman(n)
	}
	for i, size := range []int{1e9, 1e6} {
		if n >= size {
			return then(count(n/size, "eine")+" "+nth("Milliarde Milliarden Million Millionen", 2*i+min(n/size-1, 1)), " ", n%size, spellGerman)
		}
	}
	for i, size := range []int{1e3, 100} {
		if n >= size {
			return then(count(n/size, "ein")+nth("tausend hundert", i), "", n%size, spellGerman)
		}
	}
	if n < 20 {
		return nth("null eins zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn vierzehn fünfzehn sechzehn siebzehn achtzehn neunzehn", n)
	}
	tens := nth("zwanzig dreißig vierzig fünfzig sechzig siebzig achtzig neunzig", n/10-2)
	if n%10 == 0 {
		return tens
	}
	return count(n%10, "ein") + "und" + tens
}

func spellFrench(n int) string {
	switch {
	case n >= 1e9:
		return then(spellFrench(n/1e9)+" "+nth("milliard milliards", min(n/1e9-1, 1)), " ", n%1e9, spellFrench)
	case n >= 1e6:
		return then(spellFrench(n/1e6)+" "+nth("million millions", min(n/1e6-1, 1)), " ", n%1e6, spellFrench)
	case n >= 2000:
		return then(spellFrench(n/1000)+" mille", " ", n%1000, spellFrench)
	case n >= 1000:
		return then("mille", " ", n%1000, spellFrench)
	case n >= 200:
		return then(spellFrench(n/100)+" "+nth("cents cent", min(n%100, 1)), " ", n%100, spellFrench)
	case n >= 100:
		return then("cent", " ", n%100, spellFrench)
	case n >= 80:
		return then(nth("quatre-vingts quatre-vingt", min(n-80, 1)), "-", n-80, spellFrench)
	case n < 20:
		return nth("zéro un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize dix-sept dix-huit dix-neuf", n)
	}
	tens, joint := min(n/10, 6), "-"
	if n%10 == 1 {
		joint = " et "
	}
	return then(nth("vingt trente quarante cinquante soixante", tens-2), joint, n-10*tens, spellFrench) //nolint:misspell // French
}

func spellSpanish(n int) string {
	count := func(n int) string {
		return strings.NewReplacer("veintiuno", "veintiún", "uno", "un").Replace(spellSpanish(n))
	}
	switch {
	case n >= 1e6:
		return then(count(n/1e6)+" "+nth("millón millones", min(n/1e6-1, 1)), " ", n%1e6, spellSpanish)
	case n >= 2000:
		return then(count(n/1000)+" mil", " ", n%1000, spellSpanish)
	case n >= 1000:
		return then("mil", " ", n%1000, spellSpanish)
	case n == 100:
		return "cien"
	case n > 100:
		hundreds := "ciento doscientos trescientos cuatrocientos quinientos seiscientos setecientos ochocientos novecientos"
		return then(nth(hundreds, n/100-1), " ", n%100, spellSpanish)
	case n >= 30:
		return then(nth("treinta cuarenta cincuenta sesenta setenta ochenta noventa", n/10-3), " y ", n%10, spellSpanish)
	}
	return nth(`cero uno dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince dieciséis diecisiete dieciocho diecinueve
		veinte veintiuno veintidós veintitrés veinticuatro veinticinco veintiséis veintisiete veintiocho veintinueve`, n)
}
