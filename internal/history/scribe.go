package history

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

// A scribe writes one symbol's history, a scenario for each trading day. It
// keeps what changed the book: a reject changed nothing, and a mass cancel, a
// block or a disconnect becomes the cancels that it amounted to.
type scribe struct {
	bystander
	Export
	*script // nil while the symbol is not listed, or the day is not wanted
	out     io.Writer
	titles  map[string]int
	written int

	venue   *venue.Venue
	command venue.Command // nil while timers fire
	mark    int           // the steps before the current command
	taker   scenario.ID
	amended amendment                       // the latest, which its second report repeats
	asked   map[engine.OrderID]bool         // their cancel is already a step
	routed  map[venue.ClOrdID]engine.Shares // this symbol's orders at linked markets, and what each has filled
	quoted  map[venue.CompID]bool
	down    map[venue.CompID]bool // linked markets that have disconnected
	closing scenario.BBO
	resets  bool // the current command is a reset, which ends the script
	err     error
}

func writeScenarios(ctx context.Context, e Export, chapters []sequencer.Chapter, out io.Writer) error {
	s := &scribe{bystander: bystander{ctx}, Export: e, out: out, titles: map[string]int{}}
	if err := sequencer.Play(chapters, s); err != nil {
		return err
	}
	if s.finish(); s.err == nil && s.written == 0 {
		return fmt.Errorf("%w of an order in %s", ErrNotFound, strings.TrimSuffix(fmt.Sprintf("%s on %s", e.Symbol, e.Date), " on "))
	}
	return s.err
}

func (s *scribe) session(id venue.CompID) venue.CompID {
	seat, seated := s.venue.Seat(id)
	if !seated { // the house
		return id
	}
	return s.alias(&seat.Member)
}

// begin starts a script from the book as it stands.
func (s *scribe) begin() {
	v := s.venue
	s.respell(v)
	book := v.Book(s.Symbol)
	day, stage := v.Day()
	if book == nil || stage == venue.Ended || !s.covers(v) {
		return
	}
	s.script = &script{
		title: fmt.Sprintf("%s-%s", s.Symbol, dateOf(v)), symbol: book.Symbol(), day: day, rules: venue.RulesVersion,
		aliases: map[venue.CompID]venue.CompID{}, ids: map[engine.OrderID]scenario.ID{}, taken: map[scenario.ID]bool{},
		trades: map[venue.TradeID]venue.TradeID{}, standing: map[engine.OrderID][]venue.TradeID{},
	}
	s.asked, s.routed, s.quoted = map[engine.OrderID]bool{}, map[venue.ClOrdID]engine.Shares{}, map[venue.CompID]bool{}
	s.reference, s.refresh = book.Reference()
	s.startAt(slices.MaxFunc([]time.Time{v.Now(), day.Begin}, time.Time.Compare))
	for _, m := range v.Reference().Members { // a name that already fits is kept, so none may be taken for an alias
		if role, ok := scenario.RoleOf(m.CompID); ok && role == m.Role {
			s.aliases[m.CompID] = m.CompID
		}
	}
	s.link(v.Reference())
	s.closing, s.down = scenario.BBO{}, map[venue.CompID]bool{}
	s.follow(v.Rules())
	if book.Phase() == engine.Halted {
		s.add(scenario.SetPhase{Session: "OPS", Halt: true})
	}
	for _, o := range v.OpenIn(s.Symbol) {
		s.carryOver(o, book)
	}
	for _, q := range book.Quotes() {
		s.quote(venue.CompID(q.Market), q.Bid, q.Offer)
	}
}

// link lists the linked markets that deal in the symbol, with its primary market first.
func (s *scribe) link(r *venue.Reference) {
	primary := r.Listings[slices.IndexFunc(r.Listings, func(l venue.Listing) bool { return l.Ticker == s.Symbol })].Primary
	for _, m := range r.Members {
		if !m.Linked || !m.Covers(s.Symbol) {
			continue
		}
		if s.alias(&m); m.CompID == primary {
			s.linked = slices.Insert(s.linked, 0, m.CompID)
		} else {
			s.linked = append(s.linked, m.CompID)
		}
	}
}

func (s *scribe) finish() {
	if s.script != nil && s.traded {
		if s.titles[s.title]++; s.titles[s.title] > 1 {
			s.title += fmt.Sprint("-", s.titles[s.title])
		}
		s.add(s.closing)
		s.err, s.written = cmp.Or(s.err, s.write(s.out)), s.written+1
	}
	s.script = nil
}

// order leaves out the expiry, which becomes a cancel: the scenario is played on another date.
func (s *scribe) order(o *venue.Order) scenario.Order {
	ticket := o.Ticket
	ticket.ExpireDate, ticket.ExpireTime = 0, time.Time{}
	step := scenario.OrderOf(&ticket)
	step.Session, step.ID = s.session(o.Session()), s.name(o)
	return step
}

func (s *scribe) quote(from venue.CompID, bid, offer engine.Level) {
	s.quoted[from] = bid.Shares+offer.Shares > 0
	s.add(scenario.Quote{Session: s.session(from), Bid: bid, Offer: offer})
}

func (s *scribe) Before(v *venue.Venue, _ *venue.Request) {
	s.respell(v)
	if s.venue, s.command = v, nil; s.script == nil {
		s.begin()
	} else {
		s.follow(v.Rules())
		s.mark = len(s.steps)
	}
}

// catchUp moves the scenario's clock, if the time can matter to the next step.
func (s *scribe) catchUp() {
	now := s.venue.Now()
	passed := func(bell time.Time) bool { return s.now.Before(bell) && !now.Before(bell) }
	if s.command == nil || s.symbol.LRP != 0 || len(s.linked) > 0 || passed(s.day.Open) || passed(s.day.OnCloseCutoff) || passed(s.day.DQuoteCutoff) || passed(s.day.Close) {
		s.waitUntil(now)
	}
}

func (s *scribe) Command(_ journal.Position, v *venue.Venue, r *venue.Request) {
	s.admitResting()
	s.command = r.Command
	s.turnPage()
	if s.script == nil {
		return
	}
	s.mark = len(s.steps)
	switch c := r.Command.(type) {
	case *venue.Quote:
		if seat, _ := v.Seat(r.From); c.Symbol == s.Symbol && seat.Role == venue.AwayMarket {
			s.catchUp()
			s.quote(r.From, c.Bid, c.Offer)
		}
	case *venue.AwayQuotes:
		for _, q := range c.Quotes {
			if q.Symbol == s.Symbol {
				s.catchUp()
				s.quote(r.From, q.Bid, q.Offer)
			}
		}
	case *venue.Logout:
		if slices.Contains(s.linked, r.From) {
			s.catchUp()
			s.down[r.From] = true
			s.add(scenario.Presence{Session: s.session(r.From)})
		} else if s.quoted[r.From] {
			s.catchUp()
			s.quote(r.From, engine.Level{}, engine.Level{})
		}
	case *venue.Logon:
		if s.down[r.From] {
			s.catchUp()
			delete(s.down, r.From)
			s.add(scenario.Presence{Session: s.session(r.From), On: true})
		}
	case *venue.SetPhase:
		if c.Symbol == s.Symbol {
			s.catchUp()
			s.add(scenario.SetPhase{Session: "OPS", Halt: c.Halt})
		}
	case *venue.Cancel:
		if o := v.Target(r.From, c); o != nil && o.Symbol == s.Symbol && o.IsOpen() && !s.asked[o.Terms.ID] {
			s.cancel(o)
		}
	case *venue.AwayReport:
		s.answer(r.From, c)
	case *venue.Intervention:
		s.intervene(c)
	}
}

func (s *scribe) cancel(o *venue.Order) {
	s.admit(o.Terms.ID)
	s.catchUp()
	s.asked[o.Terms.ID] = true
	s.add(scenario.Cancel{Session: s.session(o.Session()), Order: s.ids[o.Terms.ID]})
}

// cancelUnasked is a drill if a cut-off might refuse the session's own cancel.
func (s *scribe) cancelUnasked(o *venue.Order) {
	if o.Terms.TimeInForce == engine.AtClose && !cmp.Or(s.day.OnCloseCutoff, s.day.DQuoteCutoff).IsZero() {
		s.drill(o, venue.Act{Verb: venue.CancelOrderUnasked})
	} else {
		s.cancel(o)
	}
}

func (s *scribe) answer(from venue.CompID, r *venue.AwayReport) {
	id, _, _ := strings.Cut(string(r.ClOrdID), ".")
	filled, ours := s.routed[venue.ClOrdID(id)]
	if !ours {
		return
	}
	switch s.catchUp(); {
	case r.Cum > filled:
		s.routed[venue.ClOrdID(id)] = r.Cum
		s.add(scenario.Answer{Session: s.session(from), Verb: "fill", Fill: engine.Level{Price: r.LastPrice, Shares: r.Cum - filled}})
	case r.Outcome == venue.Done && r.Text != "" && filled == 0:
		s.add(scenario.Answer{Session: s.session(from), Verb: "refuse"})
	case r.Outcome == venue.Done:
		s.add(scenario.Answer{Session: s.session(from), Verb: "done"})
	}
}

func (s *scribe) Told(to *venue.Member, m venue.Message) {
	if s.script == nil {
		return
	}
	switch m := m.(type) {
	case *venue.CancelReject:
		_, isCancel := s.command.(*venue.Cancel)
		switch _, isRelease := s.command.(*venue.Intervention); {
		case m.Order == nil || !s.asked[m.Order.Terms.ID] || m.OfReplace || isRelease:
		case !isCancel: // a cancel that waited for shares in flight, and lost to their fill
			s.caused(scenario.Effect{Kind: scenario.Rejected, Order: s.ids[m.Order.Terms.ID]})
		case len(s.steps) > s.mark:
			delete(s.asked, m.Order.Terms.ID)
			s.takeBack()
		}
	case *venue.BusinessReject:
		s.resets = false
		s.takeBack()
	case *venue.AwayRequest:
		if m.Symbol == s.Symbol && m.Type == venue.SendOrder {
			s.routed[m.ClOrdID] = 0
			s.caused(scenario.Effect{Kind: scenario.Routed, Order: scenario.ID(s.alias(to)), Shares: m.Shares, Price: m.Price})
		} else if m.Symbol == s.Symbol && m.Type == venue.CancelOrder {
			s.caused(scenario.Effect{Kind: scenario.Recalled, Order: scenario.ID(s.alias(to))})
		}
	case *venue.Execution:
		if m.CopyOf == "" && m.Order.Symbol == s.Symbol && !s.resets {
			s.report(m)
		}
	}
}

// takeBack drops the step of a command that was refused.
func (s *scribe) takeBack() {
	s.steps = append(s.steps[:s.mark], slices.DeleteFunc(s.steps[s.mark:], func(step scenario.Step) bool {
		_, isWait := step.Action.(scenario.Wait)
		return !isWait
	})...)
}

func (s *scribe) caused(e scenario.Effect) {
	if s.command == nil {
		s.catchUp()
	}
	s.effect(e)
}

func (s *scribe) report(x *venue.Execution) {
	o := x.Order
	if x.Type != venue.StatusReport {
		s.admit(o.Terms.ID)
	}
	id := s.ids[o.Terms.ID]
	switch x.Type {
	case venue.Accepted:
		s.catchUp()
		s.add(s.order(o))
		s.traded = true
	case venue.Replaced:
		s.catchUp()
		s.add(scenario.Replace{Old: id, Order: s.order(o)})
	case venue.StatusReport:
		switch s.command.(type) {
		case *venue.StatusRequest, *venue.MassStatus, *venue.NewOrder, *venue.Replace: // asked for
		default:
			if x.Unknown > 0 {
				s.caused(scenario.Effect{Kind: scenario.Unknown, Order: id, Shares: x.Unknown})
			}
		}
	case venue.Pended: // it becomes a step when it is carried out
		if x.Waits == venue.PendingCancel && len(s.steps) > s.mark {
			delete(s.asked, o.Terms.ID)
			s.takeBack()
		}
	case venue.Restated:
		s.drill(o, venue.Act{Verb: venue.RestateOrder, Shares: o.Terms.Qty})
	case venue.TradeBusted, venue.TradeCorrected:
		s.amend(x)
	case venue.Filled:
		s.fill(id, x)
	case venue.Cancelled:
		if o.Status == venue.StatusExpired && o.Terms.TimeInForce != engine.GTC {
			s.caused(scenario.Effect{Kind: scenario.Expired, Order: id})
			return
		}
		if o.Status == venue.StatusDoneForDay { // which a scenario has no effect for
			if !s.asked[o.Terms.ID] {
				s.drill(o, venue.Act{Verb: venue.EndOrderForTheDay})
			}
			return
		}
		if _, byMarket := s.command.(*venue.AwayReport); !s.asked[o.Terms.ID] && !isTheBooksReason(x.Text) && !byMarket {
			s.cancelUnasked(o)
		}
		s.caused(scenario.Effect{Kind: scenario.Cancelled, Order: id})
	}
}

// isTheBooksReason reports whether the book cancelled an order by its own rules, unasked.
func isTheBooksReason(text string) bool {
	for r := engine.Requested + 1; r <= engine.SelfTradePrevented; r++ {
		if r != engine.Expired && r.String() == text {
			return true
		}
	}
	return false
}

// fill pairs the taker's report with the maker's, which follows it.
func (s *scribe) fill(id scenario.ID, x *venue.Execution) {
	s.noteTrade(x)
	if x.Market == venue.House {
		s.drill(x.Order, venue.Act{Verb: venue.FillOrder, Shares: x.Shares, Price: x.Price})
	}
	switch s.traded = true; {
	case x.Liquidity == engine.InAuction:
		s.caused(scenario.Effect{Kind: scenario.Auction, Order: id, Shares: x.Shares, Price: x.Price})
	case x.Market != "":
		s.caused(scenario.TradeEffect(id, scenario.ID(s.session(x.Market)), x.Shares, x.Price, x.Liquidity))
	case s.taker == "":
		s.taker = id
	default:
		s.caused(scenario.TradeEffect(s.taker, id, x.Shares, x.Price, x.Liquidity))
		s.taker = ""
	}
}

func (s *scribe) After(*venue.Venue) error {
	if s.resets {
		s.resets = false
		s.finish()
	}
	s.admitResting()
	s.turnPage()
	return cmp.Or(s.err, s.ctx.Err())
}

// turnPage ends the script if its day is over or the symbol's terms have changed, and begins one if it can.
func (s *scribe) turnPage() {
	if book := s.venue.Book(s.Symbol); s.script != nil {
		day, stage := s.venue.Day()
		if book != nil {
			best := func(side engine.Side) engine.Level { return append(book.Depth(nil, side, 1), engine.Level{})[0] }
			if now := (scenario.BBO{Bid: best(engine.Buy), Offer: best(engine.Sell)}); now != s.closing {
				s.catchUp()
				s.closing = now
			}
		}
		if book != nil && book.Symbol() == s.symbol && day == s.day && stage != venue.Ended {
			return
		}
		s.finish()
	}
	s.begin()
}
