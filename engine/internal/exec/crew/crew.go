// Package crew runs tasks on all cores. The workers are goroutines, so Go's scheduler
// is the one pool that all statements of a process share.
package crew

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/sketchsql/sketchsql/storage"
)

// Cores returns how many tasks run at once.
func Cores() int { return runtime.GOMAXPROCS(0) }

// Run runs n tasks at once, the first on this goroutine, and returns the error of the
// first that failed. A task's panic goes on in the caller, as nothing above another
// goroutine would catch it.
func Run(n int, task func(i int) error) error {
	if n == 1 {
		return storage.Guard(func() error { return task(0) })
	}
	var wg sync.WaitGroup
	var failure atomic.Pointer[error]
	var panicked atomic.Pointer[string]
	run := func(i int) {
		defer func() {
			if cause := recover(); cause != nil {
				panicked.CompareAndSwap(nil, new(fmt.Sprintf("%v\n%s", cause, debug.Stack())))
			}
		}()
		if err := storage.Guard(func() error { return task(i) }); err != nil {
			failure.CompareAndSwap(nil, &err)
		}
	}
	for i := 1; i < n; i++ {
		wg.Go(func() { run(i) })
	}
	run(0)
	wg.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

// worthCores is the fewest rows for which starting a goroutine pays.
const worthCores = 1 << 14

// Each runs n tasks, which between them handle about that many rows, on as many cores
// as that is worth. After one fails, no more are begun.
func Each(n, rows int, task func(i int) error) error {
	var next atomic.Int64
	return Run(max(min(Cores(), n, rows/worthCores), 1), func(int) error {
		for i := next.Add(1) - 1; i < int64(n); i = next.Add(1) - 1 {
			if err := task(int(i)); err != nil {
				next.Store(int64(n))
				return err
			}
		}
		return nil
	})
}
