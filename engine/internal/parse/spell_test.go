package parse

import "testing"

func TestSpellQuotesColumnsAndBracketsOperations(t *testing.T) {
	for text, want := range map[string]string{
		"b > 0":                      "(`b` > 0)",
		"(b > 0)":                    "(`b` > 0)",
		"(a) + (B)":                  "((`a`) + (`B`))",
		"UPPER(upper)":               "upper(`upper`)",
		"day + INTERVAL day DAY":     "(`day` + interval `day` day)",
		"`a``b` LIKE 'Mixed `case`'": "(`a``b` like 'Mixed `case`')",
		"_utf8mb4'abc'":              "_utf8mb4'abc'",
		"CURRENT_TIMESTAMP":          "current_timestamp",
	} {
		// A dump is spelled again when it is restored.
		for _, given := range []string{text, want} {
			if got, err := Spell(given); got != want || err != nil {
				t.Errorf("Spell(%q) = %q, %v; want %q", given, got, err, want)
			}
		}
	}
	if _, err := Spell("a +"); err == nil {
		t.Error("half an expression was spelled")
	}
}
