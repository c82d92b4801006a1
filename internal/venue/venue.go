// Package venue is the exchange around the books: sessions and their roles,
// ClOrdIDs, the life of an order, and the messages that each event causes.
//
// Like the engine it is a pure state machine. The same requests give the same
// messages, with the same ExecIDs, which is what lets a journal stand for it.
package venue

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tidwall/btree"

	"github.com/floorgate/floorgate/engine"
)

// Output receives what the venue has to say.
type Output interface {
	// Post queues a message, which it must not keep, and returns how many the session has ever been posted.
	Post(to *Member, m Message) (ordinal uint64)
	// Alert tells the operator of something that needs a person.
	Alert(text string)
}

// Venue is the state of the whole exchange.
type Venue struct {
	out       Output
	rules     Rules
	reference *Reference
	members   map[CompID]*member
	markets   map[Ticker]*market
	listed    []*market // in the reference data's order
	seated    []*member // likewise
	open      map[engine.OrderID]*Order
	blotter   blotter
	expiries  *btree.BTreeG[expiry]
	flights   map[ClOrdID]*flight
	timers    timers
	tested    []*market // the test symbols
	runs      []*run    // by when each is due

	day     TradingDay
	stage   Stage
	cutoffs engine.Cutoffs // those of the day's that have passed
	born    time.Time      // of the first request

	now         time.Time
	due         time.Time // no timer falls due before it; zero if none is set
	requests    uint64    // applied so far
	orderIDs    engine.OrderID
	execIDs     ExecID
	tradeIDs    TradeID
	flightCount uint64
	unbooked    TradeID // the last trade before the accounts were opened

	console member
	resets  int

	asker     *member // of the current request, which may be a deputy
	throttled bool    // the current request is over its session's rate
	err       error

	// Reused from one command to the next.
	execution Execution
	update    Update
	prints    []engine.Level
	takers    []engine.OrderID // of each print
	changes   []engine.Change
}

type member struct {
	Member
	loggedOn   bool
	blocked    bool
	openCount  int
	paidUntil  time.Time            // see exceedsRate
	subscribed map[string][]*market // by MDReqID
	following  map[Ticker]Following // what it has asked for of each symbol's status, and of the day's
	copies     []*member            // the drop copies that follow it
	orders     map[ClOrdID]*Order   // open ones, under their latest ClOrdIDs
	holdings   map[holdingKey]*holding
	account
	deputy   *member
	disputes ring[Dispute]

	holding    bool
	held       []*held // oldest first
	rejectNext string
}

type market struct {
	ticker   Ticker
	book     *engine.Book
	primary  CompID
	script   Script
	index    int       // in the reference data
	due      time.Time // its place among the timers, or zero
	lookedAt time.Time // see Venue.look

	subscriptions []*subscription
	mirror        *Depth // kept from when market data is first asked for
	lastPrint     engine.Level
	tape          tape
	indication    engine.Indication // as last published
	changed       bool              // since then
	indicateAt    time.Time         // the earliest for the next
}

// New returns a venue with no symbols and no sessions; a [Reference] command supplies them.
func New(out Output, archive *Archive) *Venue {
	return &Venue{
		out: out, rules: RulesVersion, reference: new(Reference), open: map[engine.OrderID]*Order{}, blotter: newBlotter(archive),
		expiries: newExpiries(), flights: map[ClOrdID]*flight{}, timers: newTimers(),
		console: member{Member: Member{CompID: Console, Role: Operator}},
	}
}

// Apply carries out a request, after any timers that fell due before it. An
// error means that the archive or the journal is damaged: the venue must not be used again.
func (v *Venue) Apply(r *Request) error {
	if v.requests++; v.born.IsZero() {
		v.born = r.Time
	}
	v.PassTime(r.Time)
	v.asker = v.members[r.From]
	from := v.actor(v.asker, r.Command)
	if r.From == Console {
		from = &v.console
	}
	if _, anonymous := r.Command.(venueWide); from == nil && !anonymous {
		v.fail(errUnknownSession(r.From))
	} else if !v.throttle(r, from) && !v.intercept(from, r.Command) {
		r.Command.apply(v, from)
	}
	v.asker = nil
	return v.err
}

func (v *Venue) fail(err error) { v.err = cmp.Or(v.err, err) }

func (v *Venue) tell(to *member, m Message) uint64 {
	if to.deputy != nil {
		return v.tellEither(to, m)
	}
	return v.out.Post(&to.Member, m)
}

func (v *Venue) alert(format string, args ...any) { v.out.Alert(fmt.Sprintf(format, args...)) }

// openOrders returns the open orders that match, oldest first.
func (v *Venue) openOrders(match func(*Order) bool) (orders []*Order) {
	for _, o := range v.open {
		if match(o) {
			orders = append(orders, o)
		}
	}
	slices.SortFunc(orders, byID)
	return orders
}

func byID(a, b *Order) int { return cmp.Compare(a.Terms.ID, b.Terms.ID) }
