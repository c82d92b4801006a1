package venue

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Date is a calendar date as FIX writes it: 20090720.
type Date int

// DateOf returns the date that t's own clock shows.
func DateOf(t time.Time) Date {
	year, month, day := t.Date()
	return Date(year*10000 + int(month)*100 + day)
}

// Midnight returns the start of the date in UTC, for arithmetic.
func (d Date) Midnight() time.Time {
	return time.Date(int(d)/10000, time.Month(d/100%100), int(d)%100, 0, 0, 0, 0, time.UTC)
}

// Add returns the date some days later.
func (d Date) Add(days int) Date { return DateOf(d.Midnight().AddDate(0, 0, days)) }

// TradingDay gives the venue its next day, or new times for the current one.
type TradingDay struct {
	Date         Date
	Begin        time.Time // orders are taken, and the last day's ClOrdIDs are free
	Open, Close  time.Time
	PrimaryUntil time.Time // 09:45 in New York

	OnCloseCutoff, DQuoteCutoff time.Time // optional; see [engine.Cutoffs]
}

// Rolls reports whether the market is always open, so that the next day starts as this one ends.
func (d *TradingDay) Rolls() bool {
	return d.Begin.Equal(d.Open) && d.Close.Sub(d.Open) >= 22*time.Hour
}

// Stage is how far the trading day has gone.
type Stage uint8

// The stages, in order.
const (
	Waiting Stage = iota // for the day to begin
	PreOpen
	Trading
	PreClose // trading, with the closing auction's indication published
	Ended    // until the venue is given its next day
)

func (s Stage) String() string {
	return [...]string{"closed", "pre-open", "open", "pre-close", "closed"}[s]
}

func (s Stage) isTrading() bool   { return s == Trading || s == PreClose }
func (s Stage) takesOrders() bool { return s == PreOpen || s.isTrading() }

// preClose returns when the close's indication is first published.
func (d *TradingDay) preClose() time.Time {
	at := d.Close.Add(-10 * time.Minute)
	if !d.OnCloseCutoff.IsZero() && d.OnCloseCutoff.Before(at) {
		return d.OnCloseCutoff
	}
	return at
}

func (d *TradingDay) code(c *codec.Codec) {
	codec.Int(c, &d.Date)
	for _, t := range [...]*time.Time{&d.Begin, &d.Open, &d.Close, &d.PrimaryUntil} {
		codec.Time(c, t)
	}
	if c.Has(codec.Closing) {
		codec.Time(c, &d.OnCloseCutoff)
		codec.Time(c, &d.DQuoteCutoff)
	}
}

func (d *TradingDay) apply(v *Venue, _ *member) {
	// Only an edited schedule brings a day while another is under way.
	sameDay := d.Date == v.day.Date
	switch {
	case v.stage.isTrading() && (!sameDay || v.now.Before(d.Open)):
		v.closeDay()
		v.stage = Waiting
	case v.stage == PreClose:
		v.stage = Trading
	case v.stage == Ended || !sameDay:
		v.stage = Waiting
	}
	v.day = *d
	v.advanceDay()
	v.runFlightTimers()
}

// Day returns the current trading day, or the next if none is under way, and its stage.
func (v *Venue) Day() (TradingDay, Stage) { return v.day, v.stage }

// DayNumber counts the trading days that have begun.
func (v *Venue) DayNumber() uint32 { return v.blotter.day }

// advanceDay passes every boundary of the day that is due.
func (v *Venue) advanceDay() {
	defer v.followCutoffs()
	for v.day.Date != 0 && v.stage != Ended {
		if next := [...]time.Time{v.day.Begin, v.day.Open, v.day.preClose(), v.day.Close}[v.stage]; next.After(v.now) {
			v.wakeAt(next)
			return
		}
		switch v.stage {
		case Waiting:
			v.beginDay()
		case PreOpen:
			v.enterStage(Trading)
			v.eachBook((*engine.Book).Open)
		case Trading:
			v.enterStage(PreClose)
			v.eachBook(func(b *engine.Book) ([]engine.Event, error) { return b.Advance(v.now), nil })
		default:
			v.closeDay()
		}
	}
}

func (v *Venue) enterStage(s Stage) {
	v.stage = s
	// A market that is always open has no pre-open, and nothing worth a warning before its day rolls.
	if !v.day.Rolls() || s == Trading || s == Ended {
		v.broadcast(theDay, &SessionStatus{Day: v.day, Stage: s})
	}
}

func (v *Venue) eachBook(command func(*engine.Book) ([]engine.Event, error)) {
	for _, m := range v.listed {
		events, err := command(v.bookOf(m))
		v.fail(err)
		v.report(m, events)
	}
}

func (v *Venue) beginDay() {
	v.expireThrough(v.day.Date.Add(-1)) // dates on which the market never opened
	if v.blotter.date != v.day.Date {
		v.turnPage(v.day.Date)
		for _, m := range v.listed {
			m.tape.volume, m.tape.previousClose = 0, m.lastPrint.Price
		}
		for _, o := range v.open {
			for _, id := range o.formerIDs {
				delete(o.owner.orders, id)
			}
			o.formerIDs = nil
		}
	}
	v.enterStage(PreOpen)
}

func (v *Venue) closeDay() {
	v.eachBook((*engine.Book).Close)
	v.expireThrough(v.day.Date)
	v.expireTestOrders()
	for _, f := range v.flightsTo(nil) {
		if f.atPrimary {
			v.expire(f.order)
		}
	}
	v.enterStage(Ended)
}
