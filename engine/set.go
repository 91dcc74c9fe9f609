package engine

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
)

// set runs SET. As in MySQL, turning autocommit on commits.
func (st *statement) set(s *parse.Set) error {
	state := st.session.state
	was := state.Autocommit(st.ctx)
	err := st.attempt(catalog.Statement{}, func() error { return st.applySettings(s.Settings) })
	st.session.readMode(st.ctx)
	if err == nil && !was && state.Autocommit(st.ctx) {
		return state.Commit()
	}
	return err
}

// applySettings computes every value before it sets any, as MySQL does.
func (st *statement) applySettings(settings []parse.Setting) error {
	var system, next []variable.Change
	var names []string
	var values []*plan.Expr
	for _, s := range settings {
		switch {
		case s.Kind == parse.SetNames || s.Kind == parse.SetCharacterSet:
			changes, err := charsetChanges(s)
			if err != nil {
				return err
			}
			system = append(system, changes...)
		case s.Variable.Scope == parse.UserScope:
			value, err := st.evaluate(s.Value)
			if err != nil {
				return err
			}
			names, values = append(names, s.Variable.Name), append(values, value)
		default:
			change, err := st.systemChange(s)
			if err != nil {
				return err
			}
			if s.Kind == parse.SetNextTransaction {
				next = append(next, change)
			} else {
				system = append(system, change)
			}
		}
	}
	if next != nil && st.session.state.InTransaction() {
		return codeInTransaction.errorf("Transaction characteristics can't be changed while a transaction is in progress")
	}
	if err := st.env.Stopped(); err != nil {
		return err
	}
	if err := variable.Set(st.ctx, catalog.Allowed(st.ctx, "", "", sql.PrivilegeType_Super) == nil, system...); err != nil {
		return err
	}
	for _, change := range next {
		variable.WarnOfIsolation(st.ctx, change.Value)
		st.session.state.SetNext(change.Name, change.Value)
	}
	return st.assign(names, values)
}

func (st *statement) systemChange(s parse.Setting) (variable.Change, error) {
	change := variable.Change{Name: s.Variable.Name, Global: s.Variable.Scope == parse.GlobalScope}
	if d, ok := s.Value.(*parse.Default); ok && d.Column == nil {
		change.Default = true
		return change, nil
	}
	e, err := st.evaluate(s.Value)
	switch {
	case err != nil || e.Value.Null:
	case e.Type.Kind == column.Int:
		change.Value = e.Value.Int
	case e.Type.IsString():
		change.Value = string(e.Value.Bytes)
	default:
		change.Value = e.Type.Codec().FromValue(e.Value)
	}
	return change, err
}

// bytewise has the collations by which Unicode literals compare as columns do by default.
var bytewise = map[sql.CharacterSetID]sql.CollationID{
	sql.CharacterSet_utf8mb4: sql.Collation_Default, sql.CharacterSet_utf8mb3: sql.Collation_utf8mb3_bin,
}

// charsetChanges spells out SET NAMES or SET CHARACTER SET.
func charsetChanges(s parse.Setting) ([]variable.Change, error) {
	set, err := sql.ParseCharacterSet(cmp.Or(s.Charset, sql.Collation_Default.CharacterSet().Name()))
	if err != nil {
		return nil, codeCharset.errorf("Unknown character set: '%s'", s.Charset)
	}
	connection := variable.Change{Name: "character_set_connection", Value: set.Name()}
	if s.Kind == parse.SetCharacterSet {
		connection = variable.Change{Name: "collation_connection", Default: true}
	} else if s.Collation == "" && set == sql.CharacterSet_utf8mb3 {
		connection = variable.Change{Name: "collation_connection", Value: set.BinaryCollation().Name()}
	} else if s.Collation != "" {
		collation, err := sql.ParseCollation("", s.Collation, false)
		if err != nil {
			return nil, codeCollation.errorf("Unknown collation: '%s'", s.Collation)
		}
		if collation.CharacterSet() != set {
			return nil, codeWrongCollation.errorf("COLLATION '%s' is not valid for CHARACTER SET '%s'", s.Collation, set.Name())
		}
		connection = variable.Change{Name: "collation_connection", Value: collation.Name()}
	} else if collation, ok := bytewise[set]; ok {
		connection = variable.Change{Name: "collation_connection", Value: collation.Name()}
	}
	return []variable.Change{{Name: "character_set_client", Value: set.Name()}, {Name: "character_set_results", Value: set.Name()}, connection}, nil
}

// assign sets user variables, as the operator := does.
func (st *statement) assign(names []string, values []*plan.Expr) error {
	if len(names) == 0 {
		return nil
	}
	row := &plan.Project{Input: plan.OneRow()}
	for i, name := range names {
		e, err := plan.Call(st.env, ":=", plan.Constant(types.LongText, column.TextValue(name)), values[i])
		if err != nil {
			return err
		}
		row.Items = append(row.Items, plan.Item{Column: st.binder().IDs.New(name, e.Type), Expr: e})
	}
	return st.executor().Run(row, row.Columns(), ignoreRows)
}
