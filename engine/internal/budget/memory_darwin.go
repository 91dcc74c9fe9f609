package budget

import "golang.org/x/sys/unix"

func MachineMemory() int64 {
	if total, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return int64(total)
	}
	return 8 << 30
}
