//go:build !unix

package main

import "os"

// peakBytes has no figure here.
func peakBytes(*os.ProcessState) float64 { return 0 }
