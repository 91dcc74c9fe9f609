package parse

// First parses the first statement of a script.
func First(script string, mode Mode) (Parsed, error) { panic("pending") }

// QueryOf parses a text that is one query, such as the definition of a view.
func QueryOf(text string, mode Mode) (*Query, error) { panic("pending") }

// ExprOf parses a text that is one expression, such as a stored default or check.
func ExprOf(text string, mode Mode) (Expr, error) { panic("pending") }
