package alike

import "testing"

func TestDiffer(t *testing.T) {
	for _, c := range [][3]string{
		{"Ann Lee", "ANN LEE", "letter case"},
		{"Straße", "STRASSE", "letter case"},
		{"Ann Lee", " Ann  Lee ", "spaces"},
		{"Ann Lee", "Ann\u00a0Lee", "the kind of space"},
		{"Ann", "Ann\u00a0", "spaces"},
		{"v2", "v\u00ad2\u200b", "invisible characters"},
		{"v2", "\u3164v2\ufe0f", "invisible characters"},
		{"Zoë", "Zoe\u0308", "Unicode form"},
		{"V2", "Ｖ２", "Unicode form"},
		{"1", "1.0", "how the same number is written"},
		{"-2.5", "-2.50", "how the same number is written"},
		{"0", "0,00", "how the same number is written"},
		{"101", "00101", "leading zeros"},
		{"B-7", "b-007 ", "spaces, letter case and leading zeros"},
		{"Ann", "Ann", ""},
		{"Zoë", "Zoe", ""},
		{"Ann Lee", "AnnLee", ""},
		{"", "0", ""},
		{"1", "10", ""},
		{"1", "-1", ""},
		{"1", "1,000", ""},
		{"1.5", "1.05", ""},
		{"101", "11", ""},
		{"9007199254740993", "9007199254740992.0", ""},
	} {
		if got := Differ(c[0], c[1]).String(); got != c[2] {
			t.Errorf("%q and %q differ in %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestFoldKeepsNumbersApart(t *testing.T) {
	if Fold(" ZOE\u0308\u200b\t7") != Fold("zoë 7") || Fold("07") == Fold("7") {
		t.Error("Fold must ignore the form of text, and only that")
	}
}
