package lts

// Identity returns the numbers from 0 to n-1: the renaming that changes nothing.
func Identity(n int) []uint32 {
	numbers := make([]uint32, n)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	return numbers
}
