//go:build !linux && !darwin

package budget

// MachineMemory assumes a modest machine where it cannot ask.
func MachineMemory() int64 { return 8 << 30 }
