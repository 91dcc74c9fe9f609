package jsondoc

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf16"

	"github.com/dolthub/vitess/go/mysql"
)

// ErrTooDeep is the error for a document that nests beyond MaxDepth.
var ErrTooDeep error = mysql.NewSQLError(3157, "22032", "The JSON document exceeds the maximum depth.")

// SyntaxError says, in MySQL's words, why a text is not JSON.
type SyntaxError struct {
	Reason   string
	Position int
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf(`"%s" at position %d`, e.Reason, e.Position)
}

// InArgument returns MySQL's error for a *SyntaxError in an argument, counted from 1, of
// a function. Any other error is returned as it is.
func InArgument(err error, argument int, function string) error {
	var syntax *SyntaxError
	if !errors.As(err, &syntax) {
		return err
	}
	return mysql.NewSQLError(3141, "22032", "Invalid JSON text in argument %d to function %s: %v.", argument, function, syntax)
}

// Validate returns a *SyntaxError or ErrTooDeep unless text is one JSON value.
func Validate(text []byte) error {
	c := checker{text: text}
	return c.document(nil)
}

// checker validates a text, and on the way finds the value at a path of plain steps.
// Its methods return where a part ends, or -1 once err is set.
type checker struct {
	text  []byte
	found []byte
	err   error
}

func (c *checker) fail(reason string, at int) int {
	c.err = &SyntaxError{Reason: reason, Position: at}
	return -1
}

func (c *checker) document(steps []step) error {
	i := skipSpace(c.text, 0)
	if i == len(c.text) {
		c.fail("The document is empty.", i)
	} else if i = c.follow(i, 0, steps); i >= 0 {
		if i = skipSpace(c.text, i); i < len(c.text) {
			c.fail("The document root must not be followed by other values.", i)
		}
	}
	return c.err
}

// follow checks a value from which steps lead to what is wanted.
func (c *checker) follow(i, depth int, steps []step) int {
	for len(steps) > 0 && steps[0].wraps() && i < len(c.text) && c.text[i] != '[' {
		steps = steps[1:]
	}
	end := c.value(i, depth, steps)
	if len(steps) == 0 && end >= 0 {
		c.found = c.text[i:end]
	}
	return end
}

func (c *checker) value(i, depth int, steps []step) int {
	if i == len(c.text) {
		return c.fail("Invalid value.", i)
	}
	switch c.text[i] {
	case '"':
		return c.string(i)
	case '{':
		return c.object(i, depth+1, steps)
	case '[':
		return c.array(i, depth+1, steps)
	case 't':
		return c.word(i, "true")
	case 'f':
		return c.word(i, "false")
	case 'n':
		return c.word(i, "null")
	}
	return c.number(i)
}

func (c *checker) object(i, depth int, steps []step) int {
	text := c.text
	if depth > MaxDepth {
		c.err = ErrTooDeep
		return -1
	}
	if i = skipSpace(text, i+1); i < len(text) && text[i] == '}' {
		return i + 1
	}
	wanted := len(steps) > 0 && steps[0].kind == memberStep
	for {
		if i == len(text) || text[i] != '"' {
			return c.fail("Missing a name for object member.", i)
		}
		end := skipPlain(text, i+1)
		match := false
		if end < len(text) && text[end] == '"' {
			match = wanted && string(text[i+1:end]) == steps[0].name
			end++
		} else if end = c.string(i); end < 0 {
			return -1
		} else {
			match = wanted && spells(text[i:end], steps[0].name)
		}
		if i = skipSpace(text, end); i == len(text) || text[i] != ':' {
			return c.fail("Missing a colon after a name of object member.", i)
		}
		if i = skipSpace(text, i+1); match {
			c.found = nil // the last of equal keys counts
			i = c.follow(i, depth, steps[1:])
		} else {
			i = c.value(i, depth, nil)
		}
		if i < 0 {
			return -1
		}
		if i = skipSpace(text, i); i < len(text) && text[i] == '}' {
			return i + 1
		}
		if i == len(text) || text[i] != ',' {
			return c.fail("Missing a comma or '}' after an object member.", i)
		}
		i = skipSpace(text, i+1)
	}
}

func (c *checker) array(i, depth int, steps []step) int {
	text := c.text
	if depth > MaxDepth {
		c.err = ErrTooDeep
		return -1
	}
	if i = skipSpace(text, i+1); i < len(text) && text[i] == ']' {
		return i + 1
	}
	wanted := -1
	if len(steps) > 0 && steps[0].kind == cellStep {
		wanted = steps[0].from.n
	}
	for n := 0; ; n++ {
		if n == wanted {
			i = c.follow(i, depth, steps[1:])
		} else {
			i = c.value(i, depth, nil)
		}
		if i < 0 {
			return -1
		}
		if i = skipSpace(text, i); i < len(text) && text[i] == ']' {
			return i + 1
		}
		if i == len(text) || text[i] != ',' {
			return c.fail("Missing a comma or ']' after an array element.", i)
		}
		i = skipSpace(text, i+1)
	}
}

func (c *checker) word(i int, word string) int {
	for k := range len(word) {
		if i+k == len(c.text) || c.text[i+k] != word[k] {
			return c.fail("Invalid value.", i+k)
		}
	}
	return i + len(word)
}

// safeDigits is a length up to which a number without an exponent fits a double.
const safeDigits = 300

func (c *checker) number(start int) int {
	text, i := c.text, start
	if text[i] == '-' {
		i++
	}
	switch {
	case i == len(text) || !isDigit(text[i]):
		return c.fail("Invalid value.", i)
	case text[i] == '0':
		i++
	default:
		i = skipDigits(text, i)
	}
	if i < len(text) && text[i] == '.' {
		from := i + 1
		if i = skipDigits(text, from); i == from {
			return c.fail("Miss fraction part in number.", i)
		}
	}
	if i < len(text) && text[i]|0x20 == 'e' {
		if i++; i < len(text) && (text[i] == '+' || text[i] == '-') {
			i++
		}
		from := i
		if i = skipDigits(text, from); i == from {
			return c.fail("Miss exponent in number.", i)
		}
	} else if i-start <= safeDigits {
		return i
	}
	if _, err := strconv.ParseFloat(string(text[start:i]), 64); err != nil {
		return c.fail("Number too big to be stored in double.", start)
	}
	return i
}

func (c *checker) string(i int) int {
	text := c.text
	for i++; ; {
		switch i = skipPlain(text, i); {
		case i == len(text) || text[i] == 0:
			return c.fail("Missing a closing quotation mark in string.", i)
		case text[i] == '"':
			return i + 1
		case text[i] != '\\':
			return c.fail("Invalid encoding in string.", i)
		case i+1 < len(text) && unescaped(text[i+1]) != 0:
			i += 2
		case i+1 == len(text) || text[i+1] != 'u':
			return c.fail("Invalid escape character in string.", i)
		default:
			r, size := unicodeEscape(text[i:])
			if size == 0 {
				return c.fail(`Incorrect hex digit after \u escape in string.`, i)
			}
			if utf16.IsSurrogate(r) {
				return c.fail("The surrogate pair in string is invalid.", i)
			}
			i += size
		}
	}
}
