//go:build !amd64 || purego

package aut

const hasVectors = false

func scanVectors(_ *scanner, _ []byte, start int) int { return start }
