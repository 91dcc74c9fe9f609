package bind

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn/json"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// jsonTable binds JSON_TABLE, whose document may read the tables to its left.
func (b *binder) jsonTable(c fromContext, t *parse.JSONTable) *scope {
	defer c.block.enter(place{clause: tableArgument})()
	argument := &scope{outer: c.lateral, block: c.block, node: plan.OneRow()}
	document := b.expr(argument, t.Document)
	b.attach(argument, document)

	table, columns, err := json.Table(b.Env, b.jsonRows(t.Path, t.Columns))
	check(err)
	names := slice.Map(columns, func(c json.Column) string { return c.Name })
	requireDistinct(names)
	fields := slice.Map(columns, func(c json.Column) plan.Column { return b.IDs.New(c.Name, c.Type) })
	s := c.scope(&plan.Expand{Input: argument.node, Func: table, Args: []*plan.Expr{document}, Fields: fields})
	s.add(t.Alias, names, fields)
	return s
}

func (b *binder) jsonRows(path string, columns []parse.JSONColumn) json.Rows {
	return json.Rows{Path: path, Columns: slice.Map(columns, func(c parse.JSONColumn) json.Column {
		switch c.Kind {
		case parse.NestedColumns:
			nested := b.jsonRows(c.Path, c.Nested)
			return json.Column{Nested: &nested}
		case parse.OrdinalityColumn:
			return json.Column{Name: c.Name, Ordinality: true}
		}
		return json.Column{
			Name: c.Name, Type: b.columnType(c.Name, c.Type), Path: c.Path, Exists: c.Kind == parse.ExistsColumn,
			OnEmpty: b.jsonFallback(c.Name, c.OnEmpty), OnError: b.jsonFallback(c.Name, c.OnError),
		}
	})}
}

func (b *binder) jsonFallback(name string, f parse.Fallback) json.Fallback {
	out := json.Fallback{Error: f.Error}
	if f.Default == nil {
		return out
	}
	e := must(plan.Cast(b.Env, b.expr(&scope{block: &block{bare: true}}, f.Default), types.LongText))
	if e.Form != plan.ConstantForm {
		failf(errInvalidDefault, "Invalid default value for '%s': it must be a constant", name)
	}
	if !e.Value.Null {
		out.Default = new(string(e.Value.Bytes))
	}
	return out
}
