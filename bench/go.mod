module github.com/sketchsql/sketchsql/bench

go 1.26.8

require (
	github.com/go-sql-driver/mysql v1.11.0
	github.com/pingcap/go-tpc v1.0.7
)

require filippo.io/edwards25519 v1.2.0 // indirect
