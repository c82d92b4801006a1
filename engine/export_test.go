package engine

// Steps returns how many orders and levels the book has looked at.
func (b *Book) Steps() uint64 { return b.steps }
