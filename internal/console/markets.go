package console

import (
	"net/http"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

type venueView struct {
	CompID     venue.CompID   `json:"comp_id"`
	Date       string         `json:"date"`
	Stage      string         `json:"stage"`
	Symbols    []venue.Ticker `json:"symbols"`
	Operator   bool           `json:"operator" doc:"The token is the operator's"`
	Session    venue.CompID   `json:"session,omitempty" doc:"The token is limited to this session"`
	Demo       bool           `json:"demo"`
	Drills     bool           `json:"drills"`
	Certifying bool           `json:"certifying,omitempty"`
}

func (c *desk) venue(r *http.Request) (venueView, error) {
	who := c.callerOf(r)
	view := venueView{
		CompID: c.Settings.CompID, Symbols: []venue.Ticker{}, Operator: who.isOperator, Session: who.session,
		Demo: c.Demo, Drills: c.Settings.Rehearsal.Drills, Certifying: c.Certification != nil,
	}
	for _, l := range c.Sequencer.Reference().Listings {
		view.Symbols = append(view.Symbols, l.Ticker)
	}
	err := c.Sequencer.View(func(v *venue.Venue) {
		day, stage := v.Day()
		view.Date, view.Stage = day.Date.Midnight().Format(time.DateOnly), stage.String()
	})
	return view, err
}

type clockView struct {
	Time time.Time `json:"time"`
}

func (c *desk) clock(*http.Request) (clockView, error) {
	return clockView{c.Sequencer.Now().UTC().Truncate(time.Second)}, nil
}

type indication struct {
	Price     engine.Price  `json:"price,omitempty"`
	Paired    engine.Shares `json:"paired"`
	Imbalance engine.Shares `json:"imbalance" doc:"Buys less sells"`
}

type summary struct {
	Symbol        venue.Ticker  `json:"symbol"`
	Phase         string        `json:"phase"`
	Bid           level         `json:"bid,omitzero" doc:"The best displayed here"`
	Offer         level         `json:"offer,omitzero"`
	Last          level         `json:"last,omitzero"`
	PreviousClose engine.Price  `json:"previous_close,omitempty" doc:"The last sale before today, or the reference price"`
	Volume        engine.Shares `json:"volume" doc:"Today's"`
	Indication    indication    `json:"indication,omitzero" doc:"What the coming auction would do, while that is published"`
}

func summaryOf(s venue.Summary) summary {
	in := s.Indication
	return summary{s.Symbol, s.Phase.String(), level(s.Bid), level(s.Offer), level(s.Last), s.PreviousClose, s.Volume, indication{in.Price, in.Paired, in.Imbalance}}
}

func (c *desk) markets(*http.Request) ([]summary, error) {
	views := []summary{}
	err := c.Sequencer.View(func(v *venue.Venue) {
		for _, l := range v.Reference().Listings {
			views = append(views, summaryOf(v.Summary(l.Ticker)))
		}
	})
	return views, err
}
