package jsondoc

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestNormalForm(t *testing.T) {
	for text, want := range map[string]string{
		` {"b":1,"a":2 , "aa":{"z":[ ],"":{}},"a":4} `:       `{"a": 4, "b": 1, "aa": {"": {}, "z": []}}`,
		`[1.0,1e2,1E-7,-0,-0.0,1.50,1e15,1e14,1e-16]`:        `[1.0, 100.0, 0.0000001, 0, -0.0, 1.5, 1e15, 100000000000000.0, 1e-16]`,
		`[18446744073709551615,-9223372036854775809]`:        `[18446744073709551615, -9.223372036854776e18]`,
		`[1234567890123456.5,100000000000000000000]`:         `[1234567890123456.5, 1e20]`,
		`"a\u0000\u001F\/\b\ud83d\ude00\u00e9\"\\ and more"`: `"a\u0000\u001f/\b😀é\"\\ and more"`,
		`{"\n":1,"ab":2,"\u0061":3}`:                         `{"\n": 1, "a": 3, "ab": 2}`,
		``:                                                   `"The document is empty." at position 0`,
		`[1,]`:                                               `"Invalid value." at position 3`,
		`{"a" 1}`:                                            `"Missing a colon after a name of object member." at position 5`,
		`"a\x"`:                                              `"Invalid escape character in string." at position 2`,
		`01`:                                                 `"The document root must not be followed by other values." at position 1`,
		`1e999`:                                              `"Number too big to be stored in double." at position 0`,
	} {
		got, err := Normalize(nil, []byte(text))
		if err != nil {
			got = []byte(err.Error())
		}
		if string(got) != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestDepthLimit(t *testing.T) {
	nested := func(n int) []byte { return []byte(strings.Repeat("[", n) + "1" + strings.Repeat("]", n)) }
	if doc := nested(MaxDepth); Validate(doc) != nil || Depth(doc) != MaxDepth+1 {
		t.Errorf("at the limit: %v, depth %d", Validate(doc), Depth(doc))
	}
	if err := Validate(nested(MaxDepth + 1)); !errors.Is(err, ErrTooDeep) {
		t.Errorf("past the limit: %v", err)
	}
}

func TestOrder(t *testing.T) {
	rising := [][]string{
		{`null`}, {`-1e300`}, {`-10`, `-10.0`}, {`-9.5`}, {`-9`}, {`0`, `-0.0`, `0e5`}, {`0.001`, `1e-3`}, {`1.5`, `1.50`}, {`100`, `1e2`},
		{`9223372036854775807`}, {`9.223372036854776e18`, `9223372036854776000`}, {`""`}, {`"a"`, `"\u0061"`}, {`"a\u0000"`}, {`"ab"`}, {`"b"`},
		{`{}`}, {`{"a":1,"b":2}`, ` {"b": 2.0, "a": 1}`}, {`[]`}, {`[null]`}, {`[1]`}, {`[1,1]`}, {`[2]`}, {`false`}, {`true`},
	}
	for i, as := range rising {
		for j, bs := range rising {
			for _, a := range as {
				for _, b := range bs {
					if got := Compare([]byte(a), []byte(b)); got != cmp.Compare(i, j) {
						t.Errorf("Compare(%s, %s) = %d", a, b, got)
					}
				}
			}
		}
	}
}

func mustPath(t *testing.T, text string) *Path {
	t.Helper()
	p, err := ParsePath([]byte(text))
	if err != nil {
		t.Fatal(text, err)
	}
	return p
}

func TestWalk(t *testing.T) {
	for _, c := range [][3]string{
		{`[1,2,3]`, ` $ [ last - 1 to last ] `, `2 3`},
		{`[1,2,3]`, `$[last-7 to 1]`, `1 2`},
		{`[1,2,3]`, `$[0 to last-7]`, ``},
		{`1`, `$[0 to 2][last]`, `1`},
		{`1`, `$[*]`, ``},
		{`{"a":[1,{"a":2}]}`, `$**[0]`, `{"a":[1,{"a":2}]} 1 {"a":2} 2`},
		{`{"a":{"a":{"b":1}}}`, `$**.a**.b`, `1`},
		{`{"a b":1,"a b":2}`, `$."a b"`, `2`},
		{strings.Repeat("[", 90) + strings.Repeat("]", 90), "$" + strings.Repeat("**[*]", 40) + ".a", ``},
	} {
		var got []string
		mustPath(t, c[1]).Walk([]byte(c[0]), func(v []byte) bool { got = append(got, string(v)); return true })
		if strings.Join(got, " ") != c[2] {
			t.Errorf("%s of %s: got %q", c[1], c[0], got)
		}
	}
	for _, bad := range []string{``, `a`, `$.`, `$[`, `$[-1]`, `$[2 to 1]`, `$[1to 2]`, `$**`, `$***.a`, `$.1a`, `$.a b`, `$."a`} {
		if _, err := ParsePath([]byte(bad)); err == nil {
			t.Errorf("%s was taken for a path", bad)
		}
	}
}

// TestDamagedDocuments holds the validator to the standard library's, and the three
// ways of following a path to each other.
func TestDamagedDocuments(t *testing.T) {
	const seed = `{"a": [1, -2.5e1, {"b": "x\"\u00e9 a longer text"}], "b": {"a": null, "c": [true, false]}, "\u0063":0}`
	const alphabet = `{}[]",:\ abc019.e-` + "\n\x01"
	random := rand.New(rand.NewPCG(1, 2))
	var paths []*Path
	for _, text := range []string{`$`, `$.a`, `$.a[2].b`, `$.b[0].c[1]`, `$.a[last]`, `$.c`, `$[1]`} {
		paths = append(paths, mustPath(t, text))
	}
	for range 20000 {
		text := []byte(seed)
		for range random.IntN(3) {
			text[random.IntN(len(text))] = alphabet[random.IntN(len(alphabet))]
		}
		if random.IntN(10) == 0 {
			text = text[:random.IntN(len(text))]
		}
		normal, err := Normalize(nil, text)
		var decoded any
		if valid := json.Unmarshal(text, &decoded) == nil; valid != (err == nil) {
			t.Fatalf("%s: %v", text, err)
		}
		AppendKey(nil, text) // must end, whatever the bytes
		for _, p := range paths {
			p.Find(text)
			found, searchErr := p.Search(text)
			if (searchErr == nil) != (err == nil) {
				t.Fatalf("%s: %v and %v", text, searchErr, err)
			}
			var walked []byte
			p.Walk(normal, func(v []byte) bool { walked = v; return true })
			if found != nil {
				found = AppendNormal(nil, found)
			}
			if err == nil && (!bytes.Equal(found, p.Find(normal)) || !bytes.Equal(found, walked)) {
				t.Fatalf("%s, %v: searched %s, found %s, walked %s", text, p, found, p.Find(normal), walked)
			}
		}
	}
}

func TestLookupDoesNotAllocate(t *testing.T) {
	doc, p := []byte(`{"user": {"id": 7, "tags": ["a", "b"]}, "ms": 1.5}`), mustPath(t, `$.user.tags[1]`)
	if n := testing.AllocsPerRun(10, func() {
		if found, err := p.Search(doc); err != nil || string(found) != `"b"` || string(p.Find(doc)) != `"b"` {
			t.Fatal(string(found), err)
		}
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
