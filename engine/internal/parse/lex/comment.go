package lex

import (
	"strconv"
	"strings"
)

// Version is the release of MySQL whose /*!version comments */ are read.
const Version = 80031

// mayBeBlank marks the bytes that can begin a space or a comment, or end a comment.
var mayBeBlank = [256]bool{' ': true, '\t': true, '\n': true, '\v': true, '\f': true, '\r': true, '#': true, '-': true, '/': true, '*': true}

// skipBlanks returns false in a comment that does not end.
func (l *Lexer) skipBlanks() bool {
	for l.at < len(l.text) {
		switch c := l.text[l.at]; {
		case !mayBeBlank[c]:
			return true
		case c <= ' ':
			l.at++
		case c == '#', c == '/' && l.peek(1) == '/', c == '-' && l.peek(1) == '-' && l.dashesComment():
			if !l.skipPast("\n") {
				l.at = len(l.text)
			}
		case c == '/' && l.peek(1) == '*':
			if !l.blockComment() {
				return false
			}
		case c == '*' && l.peek(1) == '/' && l.conditional:
			l.at, l.conditional = l.at+2, false
		default:
			return true
		}
	}
	return true
}

// dashesComment reports whether two dashes begin a comment. MySQL wants a space after
// them. One before them does too, unless a number or a bracket follows.
func (l *Lexer) dashesComment() bool {
	next := l.peek(2)
	apart := l.at == 0 || l.text[l.at-1] <= ' ' || l.text[l.at-1] == ';' || l.text[l.at-1] == ','
	return next <= ' ' || apart && !isDigit(next) && next != '(' && next != '.'
}

func (l *Lexer) blockComment() bool {
	start, mark := l.at+3, l.peek(2)
	if mark == '!' {
		l.at = start
		l.digits()
		version, _ := strconv.Atoi(l.text[start:l.at]) // none is 0, and too many digits the largest
		if l.at-start < len("80031") {
			l.at = start
		}
		if version <= Version {
			l.conditional = true
			return true
		}
	} else {
		l.at += 2
	}
	ends := l.skipPast("*/")
	if ends && mark == '+' {
		l.Hint = l.text[start : l.at-2]
	}
	return ends
}

func (l *Lexer) skipPast(end string) bool {
	i := strings.Index(l.text[l.at:], end)
	if i >= 0 {
		l.at += i + len(end)
	}
	return i >= 0
}
