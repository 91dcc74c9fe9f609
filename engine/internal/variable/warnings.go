package variable

import "github.com/dolthub/go-mysql-server/sql"

// ErrorLevel marks, among a session's warnings, the error of a statement that failed.
const ErrorLevel = "Error"

// These count the warnings of the statement before.
const warningCount, errorCount = "warning_count", "error_count"

// ClearWarnings drops the warnings of the last statement, and leaves their counts to be read.
func ClearWarnings(ctx *sql.Context) {
	if ctx.WarningCount() == 0 && Int(ctx, warningCount) == 0 {
		return
	}
	var errors int64
	for _, w := range ctx.Warnings() {
		if w.Level == ErrorLevel {
			errors++
		}
	}
	// Both variables hold any count.
	_ = ctx.SetSessionVariable(ctx, warningCount, int64(ctx.WarningCount()))
	_ = ctx.SetSessionVariable(ctx, errorCount, errors)
	ctx.ClearWarnings()
}
