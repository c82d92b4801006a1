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
package engine
