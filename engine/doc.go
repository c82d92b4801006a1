// Package engine matches one symbol's orders by the NYSE floor model of 2009.
//
// A [Book] is a pure state machine: commands go in, events come out, and the
// same commands always give the same events. It does no I/O, reads no clock and
// takes no lock; the caller serialises commands and supplies the time through
// [Book.Advance].
//
// The rules are set out in docs/rules.md, and each has a file of its own here.
// Like the rulebook, the code is written for an incoming sell against resting
// bids. It serves buys too because it compares ranks, not prices: an offer's
// rank is its price negated, so on either side higher is better.
//
// The code has a few more words of its own. A ladder is one kind of interest by
// price. A sweep plans one order's trades: its bound is the worst price that it
// may take, and a rung is all that it finds at one price. A resting order strikes
// when it sweeps as the book settles, and a change that might let one do so stirs the book.
package engine
