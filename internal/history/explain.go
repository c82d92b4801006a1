package history

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

// Explanation is all that happened to one order, and why.
type Explanation struct {
	Order Order  `json:"order"`
	Steps []Step `json:"steps"`
}

// Step is one thing that happened.
type Step struct {
	Time  time.Time `json:"time"`
	Title string    `json:"title"`
	Met   []Met     `json:"met,omitempty"`
	Lines []string  `json:"lines,omitempty"`
	Fills []Fill    `json:"fills,omitempty"`
}

// Met is the shares that one order or away quote offered in one tier.
type Met struct {
	Price   engine.Price  `json:"price,omitempty"`
	Who     string        `json:"who"`
	Tier    string        `json:"tier"`
	Offered engine.Shares `json:"offered"`
	Won     engine.Shares `json:"won"`
	Own     bool          `json:"own,omitempty"`
}

// Fill is one of the order's trades.
type Fill struct {
	Price  engine.Price  `json:"price"`
	Shares engine.Shares `json:"shares"`
	With   string        `json:"with"`
	How    string        `json:"how"`
}

// A peg can move a million times in a day, and an auction can list a million orders.
const (
	maxSteps = 2000
	maxRows  = 200
)

// Explain replays an order's life. A ClOrdID means the latest order that had it.
func Explain(ctx context.Context, h sequencer.History, name Name) (*Explanation, error) {
	chapters, err := h.Chapters()
	if err != nil {
		return nil, err
	}
	id, rejected, err := find(ctx, chapters, name)
	if err != nil || rejected != nil {
		return rejected, err
	}
	b := &biographer{bystander: bystander{ctx}, id: id, names: map[engine.OrderID]string{}}
	if id != 0 {
		if chapters, err = since(chapters, id); err == nil {
			err = sequencer.Play(chapters, b)
		}
	}
	if err == nil && b.Order.ID == 0 {
		err = notingPruned(fmt.Errorf("%w of %v", ErrNotFound, name), chapters)
	}
	if err != nil {
		return nil, err
	}
	if b.omitted > 0 {
		b.Steps[maxSteps-1].Lines = append(b.Steps[maxSteps-1].Lines, fmt.Sprintf("%d later steps are not shown.", b.omitted))
	}
	return &b.Explanation, nil
}

// A biographer follows one order.
type biographer struct {
	bystander
	Explanation
	id         engine.OrderID
	standing   engine.Standing
	omitted    int
	pendingNew bool
	lastDay    uint32 // the DayNumber of its latest report

	// Of the current request. A book plans before the venue reports, so the
	// words wait until the request is over and every order has its name.
	names        map[engine.OrderID]string
	plans        []timedPlan
	before, late []Step
	reported     bool
}

type timedPlan struct {
	*engine.Plan
	at    time.Time
	rules venue.Rules
}

func nameOf(o *venue.Order) string { return fmt.Sprintf("%s %s", o.Session(), o.ClOrdID) }

func (b *biographer) Before(v *venue.Venue, _ *venue.Request) {
	o := v.Order(b.id)
	if o == nil {
		if b.pendingNew && v.Book(b.Order.Symbol) != nil {
			b.watch(v, b.Order.Symbol)
		}
		return
	}
	if b.watch(v, o.Symbol); b.Order.ID == 0 {
		b.Order = OrderOf(o)
		b.add(Step{Time: v.Now(), Title: "Already open where the journal now begins: " + b.Order.Terms})
	}
}

func (b *biographer) Command(_ journal.Position, v *venue.Venue, r *venue.Request) {
	b.write(v) // what the timers did
	if n, ok := r.Command.(*venue.NewOrder); ok && v.LastOrderID()+1 == b.id && v.Book(n.Symbol) != nil {
		b.watch(v, n.Symbol)
	}
}

func (b *biographer) watch(v *venue.Venue, symbol venue.Ticker) {
	v.Book(symbol).Watch(func(p *engine.Plan) {
		if ids := ordersIn(p); slices.Contains(ids, b.id) {
			for _, id := range ids {
				if o := v.Order(id); o != nil {
					b.names[id] = nameOf(o)
				}
			}
			b.plans = append(b.plans, timedPlan{p, v.Now(), v.Rules()})
		}
	})
}

func ordersIn(p *engine.Plan) []engine.OrderID {
	ids := append([]engine.OrderID{p.Order}, p.CCS.Within...)
	for _, m := range p.Met {
		ids = append(ids, m.Order)
	}
	for _, m := range p.Passed {
		ids = append(ids, m.Order)
	}
	for _, f := range p.Fills {
		ids = append(ids, f.Maker)
	}
	return ids
}

func (b *biographer) Told(_ *venue.Member, m venue.Message) {
	if r, ok := m.(*venue.CancelReject); ok && r.Order != nil && r.Order.Terms.ID == b.id {
		b.late = append(b.late, Step{Time: r.Time, Title: "A request to change it was refused", Lines: []string{fix.Explain(r.Refusal, r.Kind)}})
	}
	x := execution(m)
	if x == nil {
		return
	}
	if len(b.plans) > 0 && (x.Type == venue.Accepted || x.Type == venue.Replaced) {
		b.names[x.Order.Terms.ID] = nameOf(x.Order)
	}
	if x.Order.Terms.ID != b.id {
		return
	}
	b.Order, b.reported = OrderOf(x.Order), true
	if x.Type == venue.Pended && x.Waits == venue.PendingNew {
		b.pendingNew = true
	} else if x.Type == venue.Accepted || !x.Order.IsOpen() {
		b.pendingNew = false
	}
	if b.pendingNew {
		b.Order.Status = "pending new"
	}
	step := Step{Time: x.Time}
	switch {
	case x.Type == venue.Accepted || x.Type == venue.Replaced:
		step.Title = map[venue.ExecType]string{venue.Accepted: "Accepted", venue.Replaced: "Replaced"}[x.Type] +
			fmt.Sprintf(" as %s: %s", x.Order.ClOrdID, scenario.Terms(&x.Order.Ticket))
		if x.Order.PrimaryFirst && len(b.plans) == 0 {
			step.Lines = []string{"Before 9:45 it goes to its primary market, and not to this book."}
		}
		b.before, b.standing = append(b.before, step), engine.Standing{}
		return
	case x.Type == venue.Cancelled:
		step.Title = fmt.Sprintf("Its last %d shares were %v", x.Order.Terms.Qty-x.Order.Cum-x.Order.Busted, x.Order.Status)
		if x.Text != x.Order.Status.String() {
			step.Lines = []string{"The reason: " + x.Text + "."}
		}
	case x.Type == venue.Filled && x.Liquidity == engine.ByRouting && len(b.plans) == 0:
		step.Title, step.Fills = "Routed shares traded", []Fill{{x.Price, x.Shares, string(x.Market), x.Liquidity.String()}}
	case x.Type == venue.StatusReport && x.Unknown > 0:
		step.Title = fmt.Sprintf("The outcome of %d routed shares is unknown", x.Unknown)
	default:
		if step = intervened(x); step.Title == "" {
			return
		}
	}
	b.late = append(b.late, step)
}

func (b *biographer) After(v *venue.Venue) error {
	if b.write(v); v.LastOrderID() < b.id || v.Order(b.id) != nil {
		return b.ctx.Err()
	}
	// A finished order can still have a request pending, and that day's fills busted.
	if seat, _ := v.Seat(b.Order.Session); seat.Held == 0 && (b.Order.Filled == 0 || v.DayNumber() > b.lastDay) {
		return sequencer.ErrEnough
	}
	return b.ctx.Err()
}

// write adds the steps that are waiting, and where they have left the order.
func (b *biographer) write(v *venue.Venue) {
	if b.Order.ID != 0 { // otherwise the plans were for an order that was then rejected
		b.add(b.before...)
		for _, p := range b.plans {
			b.add(telling{p.Plan, p.rules, b.id, b.names}.step(p.at))
		}
		b.add(b.late...)
		b.noteStanding(v)
	}
	if b.reported {
		b.lastDay, b.reported = v.DayNumber(), false
	}
	b.before, b.plans, b.late = b.before[:0], b.plans[:0], b.late[:0]
	clear(b.names)
}

func (b *biographer) noteStanding(v *venue.Venue) {
	o := v.Order(b.id)
	if o == nil {
		return
	}
	now, _ := v.Book(o.Symbol).Standing(b.id)
	if now == b.standing || now.Open == 0 {
		return
	}
	step := Step{Time: v.Now()}
	book := v.Book(o.Symbol)
	isHeld, _ := book.IsHeld(b.id)
	switch b.standing = now; {
	case isHeld:
		step.Title = fmt.Sprintf("Held off the book with %d shares, for a trade at or %s %v", now.Open, map[engine.Side]string{engine.Buy: "above", engine.Sell: "below"}[o.Terms.Side], o.Terms.StopPrice)
	case now.Price != 0:
		step.Title = fmt.Sprintf("Rests with %d shares at %v, %d displayed", now.Open, now.Price, now.Shown)
		if shown := venue.OnTick(book.Symbol(), o.Terms.Side, now.Price); now.Shown > 0 && shown != now.Price {
			step.Lines = []string{fmt.Sprintf("As a Price Improving order it is displayed at %v, and works at its own price.", shown)}
		}
	case o.Terms.Kind == engine.Midpoint:
		step.Title = fmt.Sprintf("Parked with %d shares", now.Open)
		step.Lines = []string{"The midpoint is beyond its limit, or the NBBO is one-sided, locked or crossed."}
	case o.Terms.Kind == engine.Pegged:
		step.Title = fmt.Sprintf("Parked with %d shares", now.Open)
		step.Lines = []string{"There is no national best price within its range to follow, or the market is locked or crossed."}
	default:
		step.Title = fmt.Sprintf("Waits with %d shares for an auction", now.Open)
	}
	b.add(step)
}

func (b *biographer) add(steps ...Step) {
	room := min(len(steps), maxSteps-len(b.Steps))
	b.Steps, b.omitted = append(b.Steps, steps[:room]...), b.omitted+len(steps)-room
}
