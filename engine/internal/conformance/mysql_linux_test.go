package conformance

import (
	"os/exec"
	"syscall"
)

// endWithTests stops a program even if the tests end in a panic.
func endWithTests(program *exec.Cmd) {
	program.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
