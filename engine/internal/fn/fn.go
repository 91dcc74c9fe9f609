// Package fn is the one registry of functions: scalars, operators, aggregates and
// window functions. Its sub-packages hold the entries, and package fn/all links them.
package fn

import "strings"

// Many is the most arguments of a function that takes any number.
const Many = 1 << 30

// Func is one entry. It has one of Scalar, Aggregate and Window.
type Func struct {
	// Name is in lower case. An operator goes by its spelling, such as "+" or "div".
	Name             string
	Aliases          []string
	MinArgs, MaxArgs int
	// Unrounded asks for a quotient with the digits that MySQL computes but does not show. The
	// entry is bound twice: for its type to what is shown, and for its kernel to all the digits.
	Unrounded bool

	Scalar    func(env *Env, args []Arg) (*Scalar, error)
	Aggregate func(env *Env, call AggregateCall) (*Aggregate, error)
	Window    func(env *Env, args []Arg) (*Window, error)
}

// registry is written only while the program initialises.
var registry = map[string]*Func{}

// Register adds an entry, and returns it.
func Register(f *Func) *Func {
	for _, name := range append([]string{f.Name}, f.Aliases...) {
		if registry[name] != nil {
			panic("fn: two entries are named " + name)
		}
		registry[name] = f
	}
	return f
}

// Lookup finds an entry by its name or an alias, in any case.
func Lookup(name string) (*Func, bool) {
	f, ok := registry[strings.ToLower(name)]
	return f, ok
}

// Dependence is what a value depends on beside its arguments. Each level allows
// the ones before it.
type Dependence uint8

// The levels.
const (
	OnRow       Dependence = iota
	OnZone                 // the connection's time zone
	OnStatement            // the clock, variables, the user
	OnChance               // anything: each evaluation counts, so it is never moved, copied or dropped
	OnOrder                // the evaluations before it, as @n := @n + 1 does: rows go one at a time
)
