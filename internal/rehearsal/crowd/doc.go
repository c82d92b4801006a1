// Package crowd fills a symbol with seeded traders, around a hidden value that wanders.
//
// Each kind of trader is a file, and is a function that looks at the book, sends ordinary
// commands, and asks for its next turn. To add one, write such a function and call it from arrive.
//
//	customer.go  rests, cancels and replaces
//	taker.go     takes, in small orders and in blocks
//	informed.go  moves the value, and trades when the quote is behind it
//	dmm.go       keeps a quote and a Capital Commitment Schedule
//	broker.go    works reserve e-Quotes, d-Quotes, pegs and an MTS
//	away.go      quotes as another market
//	auction.go   brings interest for the open and the close
//
// Besides them, still.go stocks a book that does not move, and replay.go plays a recorded day.
//
// Distances are in steps. A step is the share of the price that a cent was of AAPL's in the hour that
// flow.go is fitted to, and at least a tenth of a tick. All arithmetic is in integers, so a seed gives
// the same trades on any machine.
//
// The crowd stores nothing. After a restart it finds its orders on the book, and the value between them.
package crowd
