package jsondoc

// The edits take a document and a value in normal form, and a path that is not Many.
// They append the changed document, in normal form, to dst.

// IsRoot reports whether p is $.
func (p *Path) IsRoot() bool { return len(p.steps) == 0 }

// EndsInCell reports whether the last step of p is an index.
func (p *Path) EndsInCell() bool { return !p.IsRoot() && p.last().kind == cellStep }

func (p *Path) last() *step { return &p.steps[len(p.steps)-1] }

func (p *Path) parent(doc []byte) []byte { return find(doc, p.steps[:len(p.steps)-1]) }

// splice appends doc with texts in the place of its bytes from start to end.
func splice(dst, doc []byte, start, end int, texts ...[]byte) []byte {
	dst = append(dst, doc[:start]...)
	for _, text := range texts {
		dst = append(dst, text...)
	}
	return append(dst, doc[end:]...)
}

// insertPart puts a part into parent before the first one for which before is true, or else last.
func insertPart(dst, doc, parent, part []byte, before func(n int, key []byte) bool) []byte {
	c, at, n := Open(parent), Offset(doc, parent)+1, 0
	for ; c.Next() && !before(n, c.Key); n++ {
		at = Offset(doc, c.Value) + len(c.Value)
	}
	switch {
	case n > 0:
		return splice(dst, doc, at, at, []byte(", "), part)
	case c.Value != nil:
		return splice(dst, doc, at, at, part, []byte(", "))
	}
	return splice(dst, doc, at, at, part)
}

// Replace changes the value at p, if there is one.
func (p *Path) Replace(dst, doc, value []byte) []byte {
	old := p.Find(doc)
	if old == nil {
		return append(dst, doc...)
	}
	return splice(dst, doc, Offset(doc, old), Offset(doc, old)+len(old), value)
}

// Set is Replace, or else Insert.
func (p *Path) Set(dst, doc, value []byte) []byte {
	if p.Find(doc) != nil {
		return p.Replace(dst, doc, value)
	}
	return p.Insert(dst, doc, value)
}

// Insert adds a value at p, if there is none but its parent exists. An index makes an
// array of a parent that is not one.
func (p *Path) Insert(dst, doc, value []byte) []byte {
	if p.Find(doc) != nil {
		return append(dst, doc...)
	}
	s, parent := p.last(), p.parent(doc)
	start, kind := Offset(doc, parent), KindOf(parent)
	switch {
	case s.kind == memberStep && kind == Object:
		name := AppendQuoted(nil, []byte(s.name))
		member := append(append(name, ": "...), value...)
		return insertPart(dst, doc, parent, member, func(_ int, key []byte) bool { return CompareKeys(name, key) < 0 })
	case s.kind == memberStep || parent == nil:
		return append(dst, doc...)
	case kind == Array:
		return p.InsertCell(dst, doc, value)
	case s.from.last:
		return splice(dst, doc, start, start+len(parent), []byte("["), value, []byte(", "), parent, []byte("]"))
	}
	return splice(dst, doc, start, start+len(parent), []byte("["), parent, []byte(", "), value, []byte("]"))
}

// InsertCell adds an element at a path that EndsInCell, and moves up those after it.
func (p *Path) InsertCell(dst, doc, value []byte) []byte {
	parent := p.parent(doc)
	if KindOf(parent) != Array {
		return append(dst, doc...)
	}
	at := p.last().from.in(Len(parent))
	return insertPart(dst, doc, parent, value, func(n int, _ []byte) bool { return n >= at })
}

// Extend adds a last element to the value at p, which it makes an array if it is not one.
func (p *Path) Extend(dst, doc, value []byte) []byte {
	old := p.Find(doc)
	switch start := Offset(doc, old); {
	case old == nil:
		return append(dst, doc...)
	case KindOf(old) != Array:
		return splice(dst, doc, start, start+len(old), []byte("["), old, []byte(", "), value, []byte("]"))
	}
	return insertPart(dst, doc, old, value, func(int, []byte) bool { return false })
}

// Remove takes out the value at a path other than the root, if there is one.
func (p *Path) Remove(dst, doc []byte) []byte {
	// Steps that take a value to itself, as if it were an array, lead no further than its place.
	old, steps := p.Find(doc), p.steps
	parent := old
	for ; len(parent) == len(old) && len(steps) > 0; parent = find(doc, steps) {
		steps = steps[:len(steps)-1]
	}
	start := Offset(doc, parent) + 1
	for c, first := Open(parent), true; old != nil && c.Next(); first = false {
		end := Offset(doc, c.Value) + len(c.Value)
		if Offset(doc, c.Value) == Offset(doc, old) {
			if first {
				end = skipSeparators(doc, end)
			}
			return splice(dst, doc, start, end)
		}
		start = end
	}
	return append(dst, doc...)
}
