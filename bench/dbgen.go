package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/pingcap/go-tpc/tpch/dbgen"
)

// tblFile writes the generator's items as lines of fields with bars between them.
type tblFile struct {
	*bufio.Writer
	write func(w io.Writer, item any)
}

func (f tblFile) Load(item any) error {
	f.write(f.Writer, item)
	return nil
}

func writing[T any](write func(w io.Writer, item *T)) func(io.Writer, any) {
	return func(w io.Writer, item any) {
		if typed, ok := item.(*T); ok {
			write(w, typed)
		}
	}
}

var tblFiles = map[dbgen.Table]struct {
	table string
	write func(io.Writer, any)
}{
	dbgen.TRegion: {"region", writing(func(w io.Writer, r *dbgen.Region) {
		fmt.Fprintf(w, "%d|%s|%s\n", r.Code, r.Text, r.Comment)
	})},
	dbgen.TNation: {"nation", writing(func(w io.Writer, n *dbgen.Nation) {
		fmt.Fprintf(w, "%d|%s|%d|%s\n", n.Code, n.Text, n.Join, n.Comment)
	})},
	dbgen.TCust: {"customer", writing(func(w io.Writer, c *dbgen.Cust) {
		fmt.Fprintf(w, "%d|%s|%s|%d|%s|%s|%s|%s\n",
			c.CustKey, c.Name, c.Address, c.NationCode, c.Phone, dbgen.FmtMoney(c.Acctbal), c.MktSegment, c.Comment)
	})},
	dbgen.TSupp: {"supplier", writing(func(w io.Writer, s *dbgen.Supp) {
		fmt.Fprintf(w, "%d|%s|%s|%d|%s|%s|%s\n", s.SuppKey, s.Name, s.Address, s.NationCode, s.Phone, dbgen.FmtMoney(s.Acctbal), s.Comment)
	})},
	dbgen.TPart: {"part", writing(func(w io.Writer, p *dbgen.Part) {
		fmt.Fprintf(w, "%d|%s|%s|%s|%s|%d|%s|%s|%s\n",
			p.PartKey, p.Name, p.Mfgr, p.Brand, p.Type, p.Size, p.Container, dbgen.FmtMoney(p.RetailPrice), p.Comment)
	})},
	dbgen.TPsupp: {"partsupp", writing(func(w io.Writer, p *dbgen.Part) {
		for _, s := range p.S {
			fmt.Fprintf(w, "%d|%d|%d|%s|%s\n", s.PartKey, s.SuppKey, s.Qty, dbgen.FmtMoney(s.SCost), s.Comment)
		}
	})},
	dbgen.TOrder: {"orders", writing(func(w io.Writer, o *dbgen.Order) {
		fmt.Fprintf(w, "%d|%d|%c|%s|%s|%s|%s|%d|%s\n",
			o.OKey, o.CustKey, o.Status, dbgen.FmtMoney(o.TotalPrice), o.Date, o.OrderPriority, o.Clerk, o.ShipPriority, o.Comment)
	})},
	dbgen.TLine: {"lineitem", writing(func(w io.Writer, o *dbgen.Order) {
		for _, l := range o.Lines {
			fmt.Fprintf(w, "%d|%d|%d|%d|%d|%s|%s|%s|%c|%c|%s|%s|%s|%s|%s|%s\n",
				l.OKey, l.PartKey, l.SuppKey, l.LCnt, l.Quantity, dbgen.FmtMoney(l.EPrice), dbgen.FmtMoney(l.Discount), dbgen.FmtMoney(l.Tax),
				l.RFlag, l.LStatus, l.SDate, l.CDate, l.RDate, l.ShipInstruct, l.ShipMode, l.Comment)
		}
	})},
}

// generateTPCH writes TABLE.tbl for each table at scale 1. A file has that name once it is whole.
func generateTPCH(dir string) error {
	log.Print("generating the tables of TPC-H")
	loaders, files := map[dbgen.Table]dbgen.Loader{}, map[string]*os.File{}
	for table, t := range tblFiles {
		f, err := os.Create(filepath.Join(dir, "partial-"+t.table+".tbl"))
		if err != nil {
			return err
		}
		defer f.Close()
		loaders[table], files[t.table] = tblFile{bufio.NewWriter(f), t.write}, f
	}
	// The generator prints its progress where our tables go.
	report := os.Stdout
	os.Stdout = os.Stderr
	defer func() { os.Stdout = report }()
	dbgen.InitDbGen(1)
	err := dbgen.DbGen(loaders, []dbgen.Table{dbgen.TNation, dbgen.TRegion, dbgen.TCust, dbgen.TSupp, dbgen.TPartPsupp, dbgen.TOrderLine})
	for _, loader := range loaders {
		err = errors.Join(err, loader.Flush())
	}
	for table, f := range files {
		if err == nil {
			err = os.Rename(f.Name(), filepath.Join(dir, table+".tbl"))
		}
	}
	return err
}
