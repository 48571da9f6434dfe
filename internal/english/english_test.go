package english

import "testing"

func TestWords(t *testing.T) {
	abc := []string{"a", "b", "c\n"}
	for _, c := range [][2]string{
		{Counted(0, "row"), "0 rows"},
		{Counted(1, "query"), "1 query"},
		{Counted(2, "more party"), "2 more parties"},
		{Counted(2, "key"), "2 keys"},
		{Counted(2, "class"), "2 classes"},
		{And(nil), ""},
		{And(abc[:1]), "a"},
		{And(abc), "a, b and c\n"},
		{Quoted(nil, 3), ""},
		{Quoted(abc, 3), `"a", "b", "c\n"`},
		{Quoted(abc, 2), `"a", "b" and 1 more`},
	} {
		if got, want := c[0], c[1]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
