package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// bench is what the suites of one run share.
type bench struct {
	options
	ctx                context.Context
	duckDB, clickHouse *peer
	imported           map[string]string // data directories, by table
	offered            []string          // the names of the queries met so far
}

func newBench(ctx context.Context, opts options) (*bench, error) {
	if _, err := os.Stat(peerScript); err != nil {
		return nil, errors.New("run this in its own folder: go -C bench run . from the repository's root")
	}
	var err error
	if opts.work, err = filepath.Abs(opts.work); err != nil {
		return nil, err
	}
	b := &bench{options: opts, ctx: ctx, imported: map[string]string{}}
	if err := os.MkdirAll(b.cached(""), 0o755); err != nil {
		return nil, err
	}
	if b.binary == "" {
		log.Print("building sketchsql")
		b.binary = filepath.Join(b.work, "sketchsql")
		if err := b.exec("go", "-C", "..", "build", "-tags", "gms_pure_go", "-o", b.binary, "./cmd/sketchsql"); err != nil {
			return nil, err
		}
	}
	if err := b.npmInstall("."); err != nil {
		return nil, err
	}
	if b.duckDB, err = b.startPeer("DuckDB"); err != nil {
		return nil, err
	}
	if b.clickHouse, err = b.startPeer("ClickHouse"); err != nil {
		b.duckDB.stop()
		return nil, err
	}
	return b, nil
}

func (b *bench) close() {
	b.duckDB.stop()
	b.clickHouse.stop()
	_ = os.RemoveAll(filepath.Join(b.work, "scratch"))
}

// cached names a file that later runs of the same size and seed reuse.
func (b *bench) cached(name string) string {
	return filepath.Join(b.work, fmt.Sprintf("rows-%d-seed-%d", b.rows, b.seed), name)
}

// scratch returns an empty folder that goes when the run ends.
func (b *bench) scratch(name string) (string, error) {
	dir := filepath.Join(b.work, "scratch", name)
	return dir, errors.Join(os.RemoveAll(dir), os.MkdirAll(dir, 0o755))
}

func (b *bench) exec(name string, args ...string) error {
	if out, err := exec.CommandContext(b.ctx, name, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", name, strings.Join(args, " "), err, out)
	}
	return nil
}

// npmInstall installs the packages that dir's package.json pins, or the given ones.
func (b *bench) npmInstall(dir string, packages ...string) error {
	if len(packages) == 0 && b.exec("npm", "ls", "--prefix", dir) == nil {
		return nil
	}
	log.Print("installing from npm")
	return b.exec("npm", append([]string{"install", "--prefix", dir, "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"}, packages...)...)
}

func (b *bench) wants(query string) bool {
	b.offered = append(b.offered, query)
	return b.queries == nil || slices.Contains(b.queries, query)
}

func (b *bench) describe() error {
	cpu := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo")
	if m := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); m != nil {
		cpu = string(m[1])
	}
	for _, vectors := range [][2]string{{" avx512dq", " with AVX-512"}, {" avx2", " with AVX2"}} {
		if strings.Contains(string(info), vectors[0]) {
			cpu += vectors[1]
			break
		}
	}
	fmt.Printf("%d cores of %s, %s, %s", runtime.NumCPU(), cpu, runtime.GOOS, runtime.Version())
	for _, p := range []*peer{b.duckDB, b.clickHouse} {
		version, err := p.query("SELECT version()")
		if err != nil {
			return err
		}
		fmt.Printf(", %s %s", p.name, strings.TrimPrefix(version.cell(), "v"))
	}
	fmt.Printf(". Times are medians of %d runs after a warm-up.\n", b.runs)
	if b.savedTimes {
		fmt.Println("The peers' times may come from earlier runs.")
	}
	return nil
}

func diskBytes(dir string) (total int64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			total += info.Size()
		}
		return err
	})
	return total, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
