package json

import (
	"math"
	"unicode/utf8"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// failedAlone returns the keyword that a value fails before its parts are looked at, or "".
func (v *validator) failedAlone(schema, doc place) string {
	if wanted := schema.get("type"); wanted.value != nil && !hasType(doc.value, wanted.value) {
		return "type"
	}
	switch jsondoc.KindOf(doc.value) {
	case jsondoc.Number:
		return failedNumber(schema, doc.value)
	case jsondoc.String:
		text := jsondoc.Unquote(doc.value)
		if keyword := failedCount(schema, "Length", utf8.RuneCount(text)); keyword != "" {
			return keyword
		}
		if pattern := schema.get("pattern"); pattern.is(jsondoc.String) && !v.matches(string(jsondoc.Unquote(pattern.value)), text) {
			return "pattern"
		}
	}
	return ""
}

func hasType(value, names []byte) bool {
	kind := jsondoc.KindOf(value)
	own := [...]string{jsondoc.Null: "null", jsondoc.Number: "number", jsondoc.String: "string", jsondoc.Object: "object", jsondoc.Array: "array", jsondoc.Boolean: "boolean"}[kind]
	for name := range elements(names) {
		if name := string(jsondoc.Unquote(name)); name == own || name == "integer" && kind == jsondoc.Number && jsondoc.IsInteger(value) {
			return true
		}
	}
	return false
}

func failedNumber(schema place, number []byte) string {
	beyond := func(keyword, exclusive string, side int) bool {
		limit := schema.get(keyword)
		if !limit.is(jsondoc.Number) {
			return false
		}
		order := jsondoc.Compare(number, limit.value)
		return order == side || order == 0 && string(schema.get(exclusive).value) == "true"
	}
	x, _ := types.ParseFloat(number)
	unit, _ := types.ParseFloat(schema.get("multipleOf").value)
	switch {
	case beyond("minimum", "exclusiveMinimum", -1):
		return "minimum"
	case beyond("maximum", "exclusiveMaximum", 1):
		return "maximum"
	case unit > 0 && math.Abs(x) > float64(math.Floor(math.Abs(x)/unit)*unit):
		return "multipleOf"
	}
	return ""
}

// failedCount checks the keywords such as minItems and maxItems.
func failedCount(schema place, of string, n int) string {
	for _, side := range []string{"min", "max"} {
		if limit := schema.get(side + of); limit.is(jsondoc.Number) {
			if f, _ := types.ParseFloat(limit.value); side == "min" && float64(n) < f || side == "max" && float64(n) > f {
				return side + of
			}
		}
	}
	return ""
}

func (v *validator) checkParts(schema, doc place) *violation {
	seen, unique := map[string]bool{}, string(schema.get("uniqueItems").value) == "true"
	for name, part := range doc.parts {
		var rules []place
		additional := "additionalItems"
		if doc.is(jsondoc.Object) {
			rules, additional = v.rulesOfMember(schema, name), "additionalProperties"
		} else if items := schema.get("items"); !items.is(jsondoc.Array) {
			rules = append(rules, items)
		} else if item := items.get(name); item.value != nil {
			rules = append(rules, item)
		}
		if rules == nil {
			if rules = append(rules, schema.get(additional)); string(rules[0].value) == "false" {
				if doc.is(jsondoc.Array) {
					additional = "items"
				}
				return &violation{additional, schema.pointer, part.pointer}
			}
		}
		for _, rule := range rules {
			if failed := v.check(rule, part); failed != nil || v.err != nil {
				return failed
			}
		}
		if unique && doc.is(jsondoc.Array) {
			key := string(jsondoc.AppendKey(nil, part.value))
			if seen[key] {
				return &violation{"uniqueItems", schema.pointer, part.pointer}
			}
			seen[key] = true
		}
	}
	return nil
}

func (v *validator) rulesOfMember(schema place, name string) (rules []place) {
	if rule := schema.get("properties").get(name); rule.value != nil {
		rules = append(rules, rule)
	}
	for pattern, rule := range schema.get("patternProperties").parts {
		if v.matches(pattern, []byte(name)) {
			rules = append(rules, rule)
		}
	}
	return rules
}

// failedTogether returns the keyword that a value fails as a whole, or "".
func (v *validator) failedTogether(schema, doc place) (keyword string) {
	if doc.is(jsondoc.Array) {
		keyword = failedCount(schema, "Items", jsondoc.Len(doc.value))
	} else if doc.is(jsondoc.Object) {
		keyword = v.failedMembers(schema, doc)
	}
	// count returns how many of a keyword's list pass, and its length.
	count := func(keyword string, passes func(p place) bool) (n, of int) {
		for _, p := range schema.get(keyword).parts {
			if of++; passes(p) {
				n++
			}
		}
		return n, of
	}
	valid := func(rule place) bool { return v.check(rule, doc) == nil }
	if keyword != "" {
		return keyword
	}
	if n, of := count("enum", func(p place) bool { return equal(p.value, doc.value) }); of > 0 && n == 0 {
		return "enum"
	}
	if n, of := count("allOf", valid); n < of {
		return "allOf"
	}
	if n, of := count("anyOf", valid); of > 0 && n == 0 {
		return "anyOf"
	}
	if n, of := count("oneOf", valid); of > 0 && n != 1 {
		return "oneOf"
	}
	if not := schema.get("not"); not.is(jsondoc.Object) && valid(not) {
		return "not"
	}
	return ""
}

func (v *validator) failedMembers(schema, doc place) string {
	lacks := func(names place) bool {
		for _, name := range names.parts {
			if names.is(jsondoc.Array) && name.is(jsondoc.String) && doc.get(string(jsondoc.Unquote(name.value))).value == nil {
				return true
			}
		}
		return false
	}
	if lacks(schema.get("required")) {
		return "required"
	}
	if keyword := failedCount(schema, "Properties", jsondoc.Len(doc.value)); keyword != "" {
		return keyword
	}
	for name, needs := range schema.get("dependencies").parts {
		if doc.get(name).value != nil && (lacks(needs) || v.check(needs, doc) != nil) {
			return "dependencies"
		}
	}
	return ""
}
