package library

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
)

// fromGeohash gives, as MySQL does, the shortest numbers near the middle of the cell.
func (c *call) fromGeohash(stock evaluator) evaluator {
	return func(env *fn.Env, ctx *sql.Context, row sql.Row) (any, error) {
		if slices.Contains(row, nil) {
			return nil, nil
		}
		hash, err := gms.ConvertToString(ctx, row[0], gms.LongText, nil)
		if err != nil {
			return nil, err
		}
		longitude, latitude, ok := decodeGeohash(strings.ToLower(hash))
		switch {
		case !ok:
			return nil, mysql.NewSQLError(1411, mysql.SSUnknownSQLState, "Incorrect geohash value: '%.128s' for function %s", hash, c.name)
		case c.name == "st_latfromgeohash":
			return latitude, nil
		case c.name == "st_longfromgeohash":
			return longitude, nil
		}
		// The library checks the SRID.
		made, err := stock(env, ctx, sql.Row{"0", row[1]})
		p, _ := made.(gms.Point)
		p.X, p.Y = longitude, latitude
		return p, err
	}
}

func decodeGeohash(hash string) (longitude, latitude float64, ok bool) {
	const digits = "0123456789bcdefghjkmnpqrstuvwxyz"
	cell, axis := [2][2]float64{{-180, 180}, {-90, 90}}, 0
	for _, c := range hash {
		digit := strings.IndexRune(digits, c)
		if digit < 0 {
			return 0, 0, false
		}
		for bit := 4; bit >= 0; bit, axis = bit-1, 1-axis {
			cell[axis][1-digit>>bit&1] = (cell[axis][0] + cell[axis][1]) / 2
		}
	}
	return shortest(cell[0][0], cell[0][1]), shortest(cell[1][0], cell[1][1]), hash != ""
}

// shortest rounds the middle of a range to the first place that is finer than the range and stays in it.
func shortest(low, high float64) float64 {
	const mostPlaces = 15
	middle := (low + high) / 2
	for places := 0; places <= mostPlaces; places++ {
		unit := math.Pow10(places)
		if x := math.RoundToEven(middle*unit) / unit; (high-low)*unit > 0.1 && x >= low && x <= high {
			return cmp.Or(x, 0) // not -0
		}
	}
	return middle
}
