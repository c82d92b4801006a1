package director

import (
	"cmp"
	"fmt"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/rehearsal/crowd"
	"github.com/floorgate/floorgate/internal/rehearsal/demo"
	"github.com/floorgate/floorgate/internal/rehearsal/recording"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

// Gather brings the crowd onto the floor, if it is not there and the venue can have one. Call it at the start, and after a reload.
func (d *Director) Gather() (err error) {
	o := crowd.Options{Seed: d.Settings.Seed, Log: d.Log}
	if d.Demo {
		if o.Still, err = demo.Stock(); err == nil {
			err = d.Sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
				return v.Reference().WithCrowd(), nil, nil
			})
		}
	}
	if err != nil || !d.Demo && !d.Settings.Drills && !d.Settings.ListOnDemand && !d.Sequencer.Reference().HasCrowd() {
		return err
	}
	return d.Sequencer.Admit(func(v *venue.Venue) sequencer.Crowd {
		if d.crowd == nil {
			d.crowd = crowd.New(v, o)
		}
		return d.crowd
	})
}

// withMood returns the reference data with a symbol's mood as a drill sets it, and that listing.
func withMood(v *venue.Venue, symbol venue.Ticker, mood venue.Mood, mayList bool) (*venue.Reference, *venue.Listing, error) {
	r := v.Reference().WithCrowd()
	l, err := findOrList(r, symbol, mayList)
	switch {
	case err != nil:
		return nil, nil, err
	case l.IsTest():
		return nil, nil, fmt.Errorf("%q is a test symbol, whose orders never reach a book", symbol)
	}
	l.Drilled = mood
	return r, l, nil
}

func (d *Director) setMood(symbol venue.Ticker, mood venue.Mood) error {
	return d.Sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
		r, l, err := withMood(v, symbol, mood, d.Settings.ListOnDemand)
		if err == nil && !v.Reference().Lists(symbol) {
			l.Symbol = termsAround(venue.HousePrice)
		}
		if err == nil {
			d.crowd.StopReplay(symbol)
		}
		return r, nil, err
	})
}

func (d *Director) shock(symbol venue.Ticker, basisPoints int) error {
	return d.Sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
		_, err := findOrList(v.Reference(), symbol, false)
		if err == nil {
			err = d.crowd.Shock(symbol, basisPoints, d.Sequencer.Now())
		}
		return v.Reference(), nil, err
	})
}

// Replay starts to play a recording into a symbol, which it lists if need be. The symbol's crowd leaves.
func (d *Director) Replay(symbol venue.Ticker, events []recording.Event, speed crowd.Speed) (p crowd.Progress, err error) {
	if !d.Settings.Drills {
		return p, fmt.Errorf("replay: %w", ErrDrillsOff)
	}
	err = d.Sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
		r, l, err := withMood(v, symbol, venue.Off, true)
		if err == nil {
			err = recording.Check(events, l.Symbol)
		}
		if day, _ := v.Day(); err == nil && d.Sequencer.Now().Before(day.Begin) {
			err = fmt.Errorf("the market is closed until %s", day.Begin.In(calendar.NewYork()).Format("2006-01-02 15:04 MST"))
		}
		if err == nil {
			p = d.crowd.Replay(symbol, events, speed, d.Sequencer.Now())
		}
		return r, nil, err
	})
	return p, err
}

// Replaying returns the progress of a symbol's replay, and may stop it.
func (d *Director) Replaying(symbol venue.Ticker, stop bool) (p crowd.Progress, found bool, err error) {
	err = d.Sequencer.View(func(*venue.Venue) {
		if d.crowd == nil {
			return
		}
		if p, found = d.crowd.Replaying(symbol); stop {
			d.crowd.StopReplay(symbol)
		}
	})
	return p, found, err
}

// Restock puts one of the demo's still books as it was at the start: it has no client's order and no away quote, and is open.
func (d *Director) Restock(symbol venue.Ticker) error {
	var refused error
	err := d.Sequencer.Decide(func(v *venue.Venue) (entries []sequencer.Entry) {
		if v.Reference().Listing(symbol).Mood() != venue.Off {
			refused = fmt.Errorf("%s has a living crowd, which keeps its book stocked", symbol)
			return nil
		}
		entries = d.restock(v, symbol, func(*venue.Order) bool { return true })
		for _, q := range v.Book(symbol).Quotes() {
			entries = append(entries, sequencer.Entry{From: venue.CompID(q.Market), Command: &venue.Quote{Symbol: symbol}})
		}
		if v.Book(symbol).Phase() != engine.Open {
			entries = append(entries, sequencer.Entry{From: venue.Console, Command: &venue.SetPhase{Symbol: symbol}})
		}
		return entries
	})
	return cmp.Or(refused, err)
}

// stageTheExample restocks a book that has been traded since it was last stocked. Of the clients' orders it
// cancels only those that would trade with the stock, such as what is left of the example's last run.
func (d *Director) stageTheExample(from venue.CompID, example *venue.NewOrder) {
	_ = d.Sequencer.Decide(func(v *venue.Venue) []sequencer.Entry { // a failure reaches the owner through the journal
		if symbol := example.Symbol; v.Reference().Listing(symbol).Mood() == venue.Off && v.Find(from, example.ClOrdID) == nil && !d.crowd.IsStocked(symbol) {
			return d.restock(v, symbol, d.crowd.IsInTheWay)
		}
		return nil
	})
}

// restock returns the unsolicited cancels of some clients' orders. The crowd stocks the book once they are carried out.
func (d *Director) restock(v *venue.Venue, symbol venue.Ticker, cancels func(*venue.Order) bool) (entries []sequencer.Entry) {
	for _, o := range v.OpenIn(symbol) {
		if !v.IsUnseen(o.Session()) && (cancels(o) || o.Session() == demo.Public) {
			entries = append(entries, sequencer.Entry{From: venue.Console, Command: o.UnaskedCancel("the demo's book is being stocked again")})
		}
	}
	d.crowd.Restock(symbol, d.Sequencer.Now())
	return entries
}
