//go:build !linux

package conformance

import "os/exec"

func endWithTests(*exec.Cmd) {}
