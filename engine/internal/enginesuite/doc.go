// Package enginesuite runs the statements and expected results of
// go-mysql-server's enginetest suites against the whole engine. It has only tests.
//
// Values are compared by what a client would see, not by their Go types, which
// the engine changes on purpose: an exact SUM is a DECIMAL here. An expected error
// must have the same number or the same words; testdata/errors.txt gives MySQL's
// numbers for those that the library does not number.
//
// testdata/skips has a file for each test, with the cases that differ and why. An entry
// excuses one statement for one failure. The test fails if that statement fails
// in another way, or passes. The suites of queries run twice: by optimised plans, and by
// plans as bound.
package enginesuite
