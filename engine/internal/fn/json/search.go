package json

import (
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn/text/like"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

func init() {
	define(function{names: "json_search", takes: "dtt", optional: "t", repeats: "t", takesNull: true, result: types.JSON, row: search})
}

// searcher looks for the strings of a document that are LIKE a pattern.
type searcher struct {
	*row
	doc     []byte
	pattern *like.Pattern
	matcher like.Matcher
	all     bool
	// within has the offsets of the values that are searched.
	within map[int]bool
	// found has the paths, as an array that is still open.
	found []byte
	count int
}

func search(r *row) (err error) {
	const escapeAt = 3
	for k := range r.vectors {
		if k != escapeAt && r.isNull(k) {
			return r.giveNull(nil)
		}
	}
	s := searcher{row: r, matcher: like.Matcher{Stopped: r.env.Stopped}, found: append(r.buf[:0], '[')}
	if s.doc, err = r.doc(0); err != nil {
		return err
	}
	if s.all, err = r.all(1); err != nil {
		return err
	}
	if r.alphabet == nil {
		collation := sql.Collation_utf8mb4_bin
		if t := r.args[2].Type.AsText(collation); t.Coercibility < types.Coercible {
			collation = t.Collation
		}
		r.alphabet = like.NewAlphabet(collation)
	}
	alphabet, escape := r.alphabet, '\\'
	if len(r.vectors) > escapeAt && !r.isNull(escapeAt) && len(r.text(escapeAt)) > 0 {
		var ok bool
		if escape, ok = alphabet.Escape(r.text(escapeAt)); !ok {
			return mysql.NewSQLError(1210, mysql.SSUnknownSQLState, "Incorrect arguments to ESCAPE")
		}
	}
	s.pattern, s.within = like.Compile(r.text(2), escape, alphabet), map[int]bool{}
	for k := escapeAt + 1; k < len(r.vectors); k++ {
		p, err := r.path(k)
		if err != nil {
			return err
		}
		p.Strict()
		p.Walk(s.doc, func(value []byte) bool { s.within[jsondoc.Offset(s.doc, value)] = true; return true })
	}
	if err := s.visit(s.doc, []byte("$"), len(r.vectors) <= escapeAt+1); err != nil || s.count == 0 {
		return r.giveNull(err)
	}
	if r.buf = append(s.found, ']'); s.count == 1 {
		r.out.AppendBytes(r.buf[1 : len(r.buf)-1])
		return nil
	}
	return r.giveBuilt(r.buf)
}

func (s *searcher) visit(value, path []byte, wanted bool) error {
	wanted = wanted || s.within[jsondoc.Offset(s.doc, value)]
	if wanted && jsondoc.KindOf(value) == jsondoc.String {
		if match, err := s.matcher.Match(s.pattern, jsondoc.Unquote(value)); !match {
			return err
		}
		s.found, s.count = jsondoc.AppendQuoted(comma(s.found), path), s.count+1
		return s.env.Allows(len(s.found))
	}
	c := jsondoc.Open(value)
	for n := int64(0); (s.all || s.count == 0) && c.Next(); n++ {
		var inner []byte
		if c.Key != nil {
			inner = jsondoc.AppendMemberStep(path, c.Key)
		} else {
			inner = append(strconv.AppendInt(append(path, '['), n, 10), ']')
		}
		path = inner[:len(path)] // so that it grows only once
		if err := s.visit(c.Value, inner, wanted); err != nil {
			return err
		}
	}
	return nil
}
