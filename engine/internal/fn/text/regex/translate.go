package regex

import "strings"

const wordClass = `\pL\pM\p{Nd}\p{Pc}`

// classes has what MySQL's ICU, which knows all of Unicode, means by the classes that
// in RE2 are of ASCII alone.
var classes = map[string]string{
	`\w`: wordClass, `\d`: `\p{Nd}`, `\s`: `\t-\r\pZ`, `\h`: `\t\p{Zs}`,
	"[:alpha:]": `\pL`, "[:alnum:]": `\pL\p{Nd}`, "[:digit:]": `\p{Nd}`, "[:word:]": wordClass,
	"[:lower:]": `\p{Ll}`, "[:upper:]": `\p{Lu}`, "[:punct:]": `\pP`, "[:space:]": `\t-\r\pZ`, "[:blank:]": `\t\p{Zs}`,
}

// translate spells an expression of ICU's for RE2.
func translate(pattern string, flags Flags) string {
	var out strings.Builder
	for i, set := range []bool{flags.IgnoreCase, flags.Multiline, flags.DotAll} {
		if set {
			out.WriteString("(?" + "ims"[i:i+1] + ")")
		}
	}
	for inSet := false; pattern != ""; {
		token := pattern[:tokenLength(pattern, inSet)]
		pattern = pattern[len(token):]
		switch class := classes[token]; {
		case class != "" && inSet:
			token = class
		case class != "":
			token = "[" + class + "]"
		case !inSet && (token == `\W` || token == `\D` || token == `\S` || token == `\H`):
			token = "[^" + classes[strings.ToLower(token)] + "]"
		case len(token) == len(`\u0000`) && strings.HasPrefix(token, `\u`):
			token = `\x{` + token[2:] + "}"
		case token == `\Z`:
			token = `(?-m:$)`
		case token == "]":
			inSet = false
		case token[0] == '[':
			inSet = true
		}
		out.WriteString(token)
	}
	return out.String()
}

func tokenLength(pattern string, inSet bool) int {
	switch {
	case strings.HasPrefix(pattern, `\Q`):
		if end := strings.Index(pattern, `\E`); end >= 0 {
			return end + 2
		}
		return len(pattern)
	case strings.HasPrefix(pattern, `\u`):
		return min(len(`\u0000`), len(pattern))
	case pattern[0] == '\\':
		return min(2, len(pattern))
	case strings.HasPrefix(pattern, "[:"):
		if end := strings.Index(pattern[:min(len(pattern), len("[:^xdigit:]"))], ":]"); end > 0 && (inSet || classes[pattern[:end+2]] != "") {
			return end + 2
		}
	case !inSet && strings.HasPrefix(pattern, "[]"):
		return 2 // a ] that comes first is a member
	case !inSet && strings.HasPrefix(pattern, "[^]"):
		return 3
	}
	return 1
}
