package console

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

type level struct {
	Price  engine.Price  `json:"price"`
	Shares engine.Shares `json:"shares"`
}

// interest is one side of one price. All but Displayed is for the operator only.
type interest struct {
	Displayed  engine.Shares `json:"displayed,omitempty"`
	Hidden     engine.Shares `json:"hidden,omitempty"`
	Pegged     engine.Shares `json:"pegged,omitempty"`
	Discretion engine.Shares `json:"discretion,omitempty" doc:"Of d-Quotes priced behind, that reach this far"`
	Tracking   engine.Shares `json:"tracking,omitempty"`
	CCS        engine.Shares `json:"ccs,omitempty"`
	PF         engine.Shares `json:"pf,omitempty"`
	LRP        bool          `json:"lrp,omitempty"`
	Away       engine.Shares `json:"away,omitempty"`
}

type rung struct {
	Price engine.Price `json:"price"`
	Bid   interest     `json:"bid"`
	Offer interest     `json:"offer"`
}

func (r *rung) side(s engine.Side) *interest {
	if s == engine.Buy {
		return &r.Bid
	}
	return &r.Offer
}

type awayQuote struct {
	Market engine.Party `json:"market"`
	Bid    level        `json:"bid,omitzero"`
	Offer  level        `json:"offer,omitzero"`
}

type trade struct {
	level
	Time    time.Time      `json:"time"`
	OrderID engine.OrderID `json:"order_id,omitempty"`
}

type marketView struct {
	summary
	Tick            engine.Price `json:"tick,omitempty" doc:"Absent: 0.0001 under $1, 0.01 from $1, 0.10 from $100,000"`
	ImprovementTick engine.Price `json:"improvement_tick,omitempty"`
	Allocation      string       `json:"allocation"`
	Ladder          []*rung      `json:"ladder"`
	Partial         bool         `json:"partial,omitempty" doc:"Undisplayed interest is counted for the best 1,000 orders of each kind only"`
	Away            []awayQuote  `json:"away"`
	Trades          []trade      `json:"trades"`
}

// These bound the time for which a look at the book holds up trading.
const (
	usualDepth, greatestDepth = 20, 200
	ladderOrders              = 1000
)

var sides = [...]engine.Side{engine.Buy, engine.Sell}

func (c *desk) symbolOf(r *http.Request) (venue.Ticker, error) {
	symbol := vocabulary.Symbol(c.Sequencer.Reference(), venue.Ticker(r.PathValue("symbol")))
	if !c.Sequencer.Reference().Lists(symbol) {
		return "", fail(http.StatusNotFound, "%q is not listed here", symbol)
	}
	return symbol, nil
}

func (c *desk) market(r *http.Request) (marketView, error) {
	symbol, err := c.symbolOf(r)
	if err != nil {
		return marketView{}, err
	}
	depth, err := vocabulary.Count(cmp.Or(r.URL.Query().Get("depth"), strconv.Itoa(usualDepth)), "a depth", 1, greatestDepth)
	if err != nil {
		return marketView{}, fail(http.StatusBadRequest, "%v", err)
	}
	view := marketView{Away: []awayQuote{}, Trades: []trade{}}
	isOperator, rungs := c.callerOf(r).isOperator, ladder{}
	var resting []engine.Resting
	var tape []venue.Print
	err = c.Sequencer.View(func(v *venue.Venue) {
		book := v.Book(symbol)
		view.summary, view.Tick = summaryOf(v.Summary(symbol)), book.Symbol().Tick
		view.ImprovementTick = book.Symbol().ImprovementTick
		view.Allocation = venue.AllocationNames[book.Symbol().Allocation]
		for _, side := range sides {
			rungs.addPublic(book, side, int(depth))
			if before := len(resting); isOperator {
				resting = book.Resting(resting, side, ladderOrders)
				view.Partial = view.Partial || len(resting)-before >= ladderOrders
			}
		}
		for _, q := range book.Quotes() {
			view.Away = append(view.Away, awayQuote{q.Market, level(q.Bid), level(q.Offer)})
			rungs.addAway(engine.Buy, q.Bid)
			rungs.addAway(engine.Sell, q.Offer)
		}
		tape = v.Tape(symbol)
	})
	rungs.addUndisplayed(resting)
	view.Ladder = rungs.highestFirst()
	for _, p := range tape {
		t := trade{level: level(p.Level), Time: p.Time}
		if isOperator {
			t.OrderID = p.Taker
		}
		view.Trades = append(view.Trades, t)
	}
	return view, err
}

type ladder map[engine.Price]*rung

func (l ladder) at(p engine.Price, s engine.Side) *interest {
	if l[p] == nil {
		l[p] = &rung{Price: p}
	}
	return l[p].side(s)
}

func (l ladder) addPublic(book *engine.Book, s engine.Side, depth int) {
	for _, shown := range book.Depth(nil, s, depth) {
		l.at(shown.Price, s).Displayed = shown.Shares
	}
	if lrp := book.LRP(s); lrp != 0 {
		l.at(lrp, s).LRP = true
	}
}

func (l ladder) addAway(s engine.Side, q engine.Level) {
	if q.Shares > 0 {
		l.at(q.Price, s).Away += q.Shares
	}
}

func (l ladder) addUndisplayed(resting []engine.Resting) {
	// Displayed orders beyond the depth shown are left out whole.
	resting = slices.DeleteFunc(resting, func(o engine.Resting) bool {
		return o.Shown > 0 && (l[o.Price] == nil || l[o.Price].side(o.Terms.Side).Displayed == 0)
	})
	for _, o := range resting {
		switch in := l.at(o.Price, o.Terms.Side); o.Terms.Kind {
		case engine.CCSPartial:
			in.CCS, in.PF = in.CCS+o.Open, in.PF+o.Open
		case engine.CCS:
			in.CCS += o.Open
		case engine.Tracking:
			in.Tracking += o.Open
		case engine.Pegged, engine.Midpoint:
			in.Pegged, in.Hidden = in.Pegged+o.Open, in.Hidden+o.Open-o.Shown
		default:
			in.Hidden += o.Open - o.Shown
		}
		if o.Reach != 0 {
			l.at(o.Reach, o.Terms.Side)
		}
	}
	for _, o := range resting {
		if o.Reach == 0 {
			continue
		}
		for price, r := range l {
			if price != o.Price && price >= min(o.Price, o.Reach) && price <= max(o.Price, o.Reach) {
				r.side(o.Terms.Side).Discretion += o.AtReach
			}
		}
	}
}

func (l ladder) highestFirst() []*rung {
	rungs := slices.AppendSeq([]*rung{}, maps.Values(l))
	slices.SortFunc(rungs, func(a, b *rung) int { return cmp.Compare(b.Price, a.Price) })
	return rungs
}
