//go:build !linux

package mem

// Elsewhere the collector alone decides when memory goes back.

func preferHugePages([]byte) {}

func populate([]byte) {}

func dropPages([]byte) {}
