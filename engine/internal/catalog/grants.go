package catalog

import (
	"errors"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/internal/column"
)

// GrantTable is a table of the database mysql, as one statement writes it. Its rows are
// go-mysql-server's accounts in memory, so no transaction undoes a change. FLUSH PRIVILEGES stores them.
type GrantTable struct {
	*systemTable
	edited editable
}

type editable interface {
	sql.InsertableTable
	sql.UpdatableTable
	sql.DeletableTable
	sql.ReplaceableTable
}

// Grants returns the table of r if that is one of mysql's that can be written, or nil.
func Grants(r *bind.Relation) *GrantTable {
	if t, ok := r.Table.(*systemTable); ok {
		if edited, ok := t.source.(editable); ok {
			return &GrantTable{t, edited}
		}
	}
	return nil
}

// with returns a row with texts, or NULLs, in some of its columns.
func (t *GrantTable) with(row sql.Row, columns []int, texts []column.Value) (_ sql.Row, err error) {
	row, schema := slices.Clone(row), t.source.Schema(t.ctx)
	for i, at := range columns {
		if row[at] = nil; !texts[i].Null {
			if row[at], _, err = schema[at].Type.Convert(t.ctx, string(texts[i].Bytes)); err != nil {
				return nil, err
			}
		}
	}
	for at, c := range schema {
		if row[at] == nil && !c.Nullable {
			return nil, sql.ErrInsertIntoNonNullableProvidedNull.New(c.Name)
		}
	}
	return row, nil
}

// Insert adds a row, or with replace puts it in the place of one with the same key.
func (t *GrantTable) Insert(columns []int, texts []column.Value, replace bool) (err error) {
	schema := t.source.Schema(t.ctx)
	row := make(sql.Row, len(schema))
	for at, c := range schema {
		if c.Default != nil {
			if row[at], err = c.Default.Eval(t.ctx, nil); err != nil {
				return err
			}
		} else if !c.Nullable {
			row[at] = c.Type.Zero()
		}
	}
	if row, err = t.with(row, columns, texts); err != nil {
		return err
	}
	editor := t.edited.Replacer(t.ctx)
	if replace {
		err = editor.Delete(t.ctx, row)
	}
	if err == nil {
		err = editor.Insert(t.ctx, row)
	}
	if sql.ErrPrimaryKeyViolation.Is(err) {
		err = errAccountExists
	}
	return errors.Join(err, editor.Close(t.ctx))
}

// Update changes the row at a position of the table's scan.
func (t *GrantTable) Update(position int64, columns []int, texts []column.Value) error {
	row, err := t.with(t.loaded[position], columns, texts)
	if err != nil {
		return err
	}
	if t.source.Name() == "user" {
		return t.updateUser(t.loaded[position], row)
	}
	editor := t.edited.Updater(t.ctx)
	return errors.Join(editor.Update(t.ctx, t.loaded[position], row), editor.Close(t.ctx))
}

// Delete removes the row at a position of the table's scan.
func (t *GrantTable) Delete(position int64) error {
	editor := t.edited.Deleter(t.ctx)
	return errors.Join(editor.Delete(t.ctx, t.loaded[position]), editor.Close(t.ctx))
}

// updateUser stands in for the library's editor, which doubles an account that has grants on databases or tables.
func (t *GrantTable) updateUser(old, row sql.Row) error {
	before, err := mysql_db.UserFromRow(t.ctx, old)
	if err != nil {
		return err
	}
	editor := SessionOf(t.ctx).provider.Accounts.Editor()
	defer editor.Close()
	key := mysql_db.UserPrimaryKey{Host: before.Host, User: before.User}
	before, found := editor.GetUser(key)
	if !found {
		return nil // another session has dropped it
	}
	after, err := mysql_db.UserFromRow(t.ctx, row)
	if err != nil {
		return err
	}
	newKey := mysql_db.UserPrimaryKey{Host: after.Host, User: after.User}
	if _, taken := editor.GetUser(newKey); taken && newKey != key {
		return errAccountExists
	}
	after.IsSuperUser, after.IsEphemeral, after.IsRole = before.IsSuperUser, before.IsEphemeral, before.IsRole
	global := after.PrivilegeSet.ToSlice()
	after.PrivilegeSet = before.PrivilegeSet.Copy()
	after.PrivilegeSet.RemoveGlobalStatic(before.PrivilegeSet.ToSlice()...)
	after.PrivilegeSet.AddGlobalStatic(global...)
	editor.RemoveUser(key)
	editor.PutUser(after)
	return nil
}

var errAccountExists = mysql.NewSQLError(mysql.ERDupEntry, mysql.SSDupKey, "Duplicate entry for key 'PRIMARY'")
