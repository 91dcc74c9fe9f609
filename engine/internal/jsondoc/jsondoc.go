// Package jsondoc works on JSON as text, by MySQL's rules. It builds no tree: a value
// is a slice of its document.
//
// Validate, Normalize and Path.Search take any bytes. The rest take valid JSON, spaced
// in any way, and give unspecified results for anything else. The normal form is what
// MySQL prints: ", " and ": " between the parts, and each key once, shorter keys first.
package jsondoc

// MaxDepth is the most arrays and objects that may lie inside each other.
const MaxDepth = 100

// Kind is the type of a value. The kinds are in the order in which MySQL sorts them.
type Kind uint8

// The kinds.
const (
	Null Kind = iota
	Number
	String
	Object
	Array
	Boolean
)

// KindOf returns the type of a value.
func KindOf(value []byte) Kind {
	i := skipSpace(value, 0)
	if i == len(value) {
		return Null
	}
	switch value[i] {
	case 'n':
		return Null
	case '"':
		return String
	case '{':
		return Object
	case '[':
		return Array
	case 't', 'f':
		return Boolean
	}
	return Number
}

// Nests reports whether k is Array or Object.
func (k Kind) Nests() bool { return k == Array || k == Object }

// Trim returns a value without the space around it.
func Trim(value []byte) []byte {
	end := len(value)
	for end > 0 && isSpace(value[end-1]) {
		end--
	}
	return value[skipSpace(value[:end], 0):end]
}

// Offset returns where in doc a value that was found in it begins.
func Offset(doc, value []byte) int { return cap(doc) - cap(value) }

// Cursor steps through the elements of an array, or the members of an object.
type Cursor struct {
	// Key is a member's name as a JSON string, quotes included.
	Key, Value []byte
	text       []byte
	at         int
	named      bool
}

// Open returns a Cursor before the first part of a value. A scalar has no parts.
func Open(value []byte) Cursor {
	i := skipSpace(value, 0)
	if i == len(value) || value[i] != '{' && value[i] != '[' {
		return Cursor{}
	}
	return Cursor{text: value, at: i + 1, named: value[i] == '{'}
}

// Next moves to the next part, and reports whether there is one.
func (c *Cursor) Next() bool {
	text := c.text
	i := skipSeparators(text, c.at)
	if i == len(text) || text[i] == ']' || text[i] == '}' {
		return false
	}
	if c.named {
		end := skipString(text, i)
		c.Key, i = text[i:end], skipSeparators(text, end)
	}
	c.at = skipValue(text, i)
	c.Value = text[i:c.at]
	return true
}

// Len returns the number of parts of an array or an object.
func Len(value []byte) (n int) {
	for c := Open(value); c.Next(); {
		n++
	}
	return n
}

// Depth is 1 for a value that has no parts, and else one more than that of its deepest part.
func Depth(value []byte) int {
	deepest, depth := 1, 1
	for i := skipSeparators(value, 0); i < len(value); i = skipSeparators(value, i) {
		switch value[i] {
		case ']', '}':
			depth, i = depth-1, i+1
		case '[', '{':
			deepest, depth, i = max(deepest, depth), depth+1, i+1
		default:
			deepest, i = max(deepest, depth), skipValue(value, i)
		}
	}
	return deepest
}
