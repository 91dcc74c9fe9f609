package variable

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

// effective are the variables, beside sketchsql's own, that the engine obeys.
var effective = strings.Fields(`autocommit time_zone sql_mode sql_select_limit max_execution_time group_concat_max_len
	cte_max_recursion_depth transaction_isolation tx_isolation transaction_read_only tx_read_only local_infile
	auto_increment_increment auto_increment_offset default_week_format max_allowed_packet
	character_set_connection collation_connection character_set_results`)

// permissive are the variables that only allow work to be skipped or put off, or choose
// what is logged or tracked. Drivers and dumps set them, and no value changes an answer.
var permissive = strings.Fields(`foreign_key_checks unique_checks sql_notes sql_log_bin sql_quote_show_create sql_warnings
	sql_big_selects net_read_timeout net_write_timeout information_schema_stats_expiry
	session_track_schema session_track_state_change session_track_system_variables session_track_transaction_info`)

// idleModes are the parts of sql_mode that the engine does not obey.
var idleModes = []string{"ALLOW_INVALID_DATES", "NO_UNSIGNED_SUBTRACTION", "PAD_CHAR_TO_FULL_LENGTH"}

// WarnOfIsolation warns of a level of isolation that transactions do not reach.
func WarnOfIsolation(ctx *sql.Context, level any) {
	if level == "SERIALIZABLE" {
		ctx.Warn(mysql.ERNotSupportedYet, "SERIALIZABLE gives the snapshots of REPEATABLE READ, and locks nothing")
	}
}

// honoured reports whether a user who sets a variable to a value gets what they asked for.
func honoured(name string, value any) bool {
	if name == "character_set_client" {
		// Statements are read as UTF-8.
		return slices.Contains([]any{"utf8mb4", "utf8mb3", "utf8", "ascii", "binary"}, value)
	}
	return strings.HasPrefix(name, "sketchsql_") || slices.Contains(effective, name) || slices.Contains(permissive, name)
}
