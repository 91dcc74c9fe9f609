package jsondoc

// Find returns the value at a path that is not Many, or nil. It stops at the first of
// equal keys, which a value of the type JSON does not have.
func (p *Path) Find(doc []byte) []byte { return find(doc, p.steps) }

// Search is Find for a text that may not be JSON, or may repeat a key. It reads the text once.
func (p *Path) Search(text []byte) (found []byte, err error) {
	if p.counts {
		if err = Validate(text); err == nil {
			p.Walk(text, func(value []byte) bool { found = value; return false })
		}
		return found, err
	}
	c := checker{text: text}
	if err := c.document(p.steps); err != nil {
		return nil, err
	}
	return c.found, nil
}

func find(doc []byte, steps []step) []byte {
	i := skipSpace(doc, 0)
	for k := range steps {
		if i >= len(doc) {
			return nil
		}
		switch s := &steps[k]; {
		case s.kind == memberStep && doc[i] == '{':
			i = findMember(doc, i, s.name)
		case s.kind == cellStep && doc[i] == '[':
			i = findCell(doc, i, s.from)
		case !s.wraps():
			return nil
		}
	}
	if i >= len(doc) {
		return nil
	}
	return doc[i:skipValue(doc, i)]
}

// findMember returns where a member's value begins in the object at i, or else len(doc).
func findMember(doc []byte, i int, name string) int {
	for i = skipSeparators(doc, i+1); i < len(doc) && doc[i] == '"'; i = skipSeparators(doc, skipValue(doc, i)) {
		end := skipPlain(doc, i+1)
		match := false
		if end < len(doc) && doc[end] == '"' {
			match = string(doc[i+1:end]) == name
			end++
		} else {
			end = skipString(doc, i)
			match = spells(doc[i:end], name)
		}
		if i = skipSeparators(doc, end); match {
			return i
		}
	}
	return len(doc)
}

// findCell is findMember for an array.
func findCell(doc []byte, i int, x index) int {
	n := x.n
	if x.last {
		n = x.in(Len(doc[i:]))
	}
	for i = skipSeparators(doc, i+1); i < len(doc) && doc[i] != ']'; i = skipSeparators(doc, skipValue(doc, i)) {
		if n == 0 {
			return i
		}
		n--
	}
	return len(doc)
}

// Walk passes each value that matches to visit, in MySQL's order, until that returns false.
func (p *Path) Walk(doc []byte, visit func(value []byte) bool) {
	w := walker{visit: visit}
	if p.repeats {
		w.seen = map[[2]int]bool{}
	}
	w.walk(Trim(doc), p.steps)
}

type walker struct {
	visit func([]byte) bool
	// seen has the steps left and the place of each value that the walk has been at.
	seen map[[2]int]bool
}

func (w *walker) walk(value []byte, steps []step) bool {
	if w.seen != nil {
		state := [2]int{len(steps), cap(value)}
		if w.seen[state] {
			return true
		}
		w.seen[state] = true
	}
	if len(steps) == 0 {
		return w.visit(value)
	}
	s, rest, kind := &steps[0], steps[1:], KindOf(value)
	switch {
	case s.kind == descentStep:
		return w.walk(value, rest) && w.parts(value, 0, len(value), steps)
	case s.kind == memberStep && kind == Object:
		var last []byte
		for c := Open(value); c.Next(); {
			if spells(c.Key, s.name) {
				last = c.Value
			}
		}
		return last == nil || w.walk(last, rest)
	case s.kind == anyMemberStep && kind == Object, s.kind == anyCellStep && kind == Array:
		return w.parts(value, 0, len(value), rest)
	case (s.kind == cellStep || s.kind == rangeStep) && kind == Array:
		length := 0
		if s.from.last || s.to.last {
			length = Len(value)
		}
		return w.parts(value, s.from.in(length), s.to.in(length), rest)
	}
	return !s.wraps() || w.walk(value, rest)
}

// parts walks on from the parts of a value at positions first to last.
func (w *walker) parts(value []byte, first, last int, steps []step) bool {
	c := Open(value)
	for n := 0; n <= last && c.Next(); n++ {
		if n >= first && !w.walk(c.Value, steps) {
			return false
		}
	}
	return true
}
