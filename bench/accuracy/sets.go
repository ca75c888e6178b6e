package main

import (
	"regexp"
	"slices"
)

// set is a file of labelled rows.
type set struct {
	file  string
	task  string // see grammarFor
	judge judge
}

var languageSuffix = regexp.MustCompile(`_(de|fr|es)$`)

func (s set) language() string {
	if m := languageSuffix.FindStringSubmatch(s.file); m != nil {
		return m[1]
	}
	return "en"
}

// line is a row of a table. It pools the values of its sets.
type line struct {
	about string
	sets  []set
}

type table struct {
	title string
	lines []line
}

// amountsIn returns the sets of amounts that the files in languages/ hold.
func amountsIn(task string, files ...string) (sets []set) {
	for _, file := range files {
		sets = append(sets, set{"languages/" + file, task, judgeAmounts})
	}
	return sets
}

func durationsIn(languages ...string) (sets []set) {
	for _, language := range languages {
		sets = append(sets, set{"languages/duckling_durations_" + language, "duration", judgeDurations})
	}
	return sets
}

func amountLines(name string, numbers, money, measures []set) []line {
	return []line{
		{name + " numbers", numbers},
		{name + " money", money},
		{name + " measures", measures},
		{"…all three", slices.Concat(numbers, money, measures)},
	}
}

func timeLines(source, prefix string) (lines []line) {
	for _, l := range [][2]string{{"English", "en"}, {"German", "de"}, {"French", "fr"}, {"Spanish", "es"}} {
		lines = append(lines, line{l[0] + ", " + source, []set{{"languages/" + prefix + l[1], anyTime, judgeTimes}}})
	}
	return lines
}

var tables = []table{
	{"Amounts", slices.Concat(
		[]line{
			{"English numbers, Duckling", amountsIn("number", "duckling_numbers_en")},
			{"English money, Duckling", amountsIn("money", "duckling_currency_en")},
			{"English measures, Duckling", amountsIn("measure", "duckling_dimensions_en")},
		},
		amountLines("German", amountsIn("number", "numbers_de", "duckling_numbers_de"),
			amountsIn("money", "currency_de"), amountsIn("measure", "dimensions_de")),
		amountLines("French", amountsIn("number", "numbers_fr", "duckling_numbers_fr"),
			amountsIn("money", "currency_fr", "duckling_currency_fr"), amountsIn("measure", "dimensions_fr")),
		amountLines("Spanish", amountsIn("number", "numbers_es", "duckling_numbers_es"),
			amountsIn("money", "currency_es", "duckling_currency_es"), amountsIn("measure", "dimensions_es", "duckling_dimensions_es")),
	)},
	{"Dates, times and durations", slices.Concat(
		timeLines("Recognizers-Text", "times_"),
		timeLines("Duckling", "duckling_times_"),
		[]line{
			{"Durations, English", durationsIn("en")},
			{"Durations, French and Spanish", durationsIn("fr", "es")},
			{"Durations, German", durationsIn("de")},
		},
	)},
	{"Older English sets", []line{
		{"Recipes, one weight", []set{{"weights", "weight", judgeWeights}}},
		{"Recipes, metric and imperial", []set{{"weights_dual", "weight", judgeWeights}}},
		{"WikiWars", []set{{"wikiwars", "date", judgeWrittenDates}}},
		{"Recognizers-Text's dates", []set{{"dates", "date", judgeDays}}},
		{"Recognizers-Text's numbers", []set{{"numbers", "number", judgeAmounts}}},
		{"Recognizers-Text's currencies", []set{{"currency", "money", judgeAmounts}}},
		{"Recognizers-Text's dimensions", []set{{"dimensions", "measure", judgeAmounts}}},
	}},
}
