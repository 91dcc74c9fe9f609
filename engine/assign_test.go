package engine

import "testing"

func TestASelectAssignsVariablesFromLeftToRight(t *testing.T) {
	u := newUser(t, openEngine(t, Config{}))
	for _, c := range [][2]string{
		{"CREATE TABLE t (n INT)", ""},
		{"INSERT INTO t VALUES (2), (1)", ""},
		{"SELECT @a := 1 + 2 x, @b:=@c:='it''s'", "3,it's"},
		{"SELECT @a, @b, @c", "3,it's,it's"},
		{"SELECT CASE n WHEN 1 THEN @v := IF(n, -7, 0) ELSE @V:=(5)END AS k, @v + n FROM t ORDER BY n", "-7,-6;5,7"},
		{"SELECT @n := COUNT(*) FROM t", "2"},
		{"SELECT @n", "2"},
	} {
		if got, err := u.run(c[0]); err != nil || got != c[1] {
			t.Errorf("%s: got %q, %v; want %q", c[0], got, err, c[1])
		}
	}
	u.want("SELECT @n := @n + 1 FROM t ORDER BY n", "3;4")
}
