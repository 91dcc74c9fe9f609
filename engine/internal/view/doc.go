// Package view keeps materialized views, and answers queries from them.
//
// A view is a hidden table of partial rows. Each holds mergeable aggregates of
// some rows of one group:
//
//	first_1 … first_w    the columns that the keys read, from one of those rows
//	count_1              the number of rows
//	…                    counts, sums, extremes and sketch states, in the order
//	                     of the SELECT list, then min, max and count of each
//	                     column that a key cuts into buckets
//
// A write appends partial rows in its own transaction, so writers never
// conflict and no large state is rewritten. A read merges the partial rows of
// each group, and so does consolidation once they have piled up.
//
// The keys themselves are not stored. Any expression that has one value on all
// the rows behind a partial row has that value on the first of them. So a query
// runs on the partial rows with its keys and filters unchanged, in whatever
// spelling, and min and max prove that it may.
//
// The package only makes plans, which package exec runs:
//
//	source.go definition.go written.go  from a SELECT to its keys and aggregates
//	layout.go partial.go adopt.go       the columns of partial rows, new or kept
//	program.go upkeep.go rebuild.go     from a table's changes to partial rows
//	feed.go onerow.go consolidate.go    rows as they come, and merging what has piled up
//	relation.go                         a view read by its name
//	answer.go fit.go edges.go           a query on the table, answered from a view
//	exchange.go load.go                 partial rows outside a data directory
package view
