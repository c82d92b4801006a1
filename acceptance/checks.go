package acceptance

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// ask sends the observer's request and returns the answers.
func (f *floor) ask(msgType string, request wire.Body) ([]wire.Fields, error) {
	c := f.observer()
	if c == nil {
		return nil, errors.New("  no session is logged on to ask")
	}
	c.Queue(msgType, request)
	answers, err := c.Drain()
	// On a running venue, another symbol's timer can cause a broadcast at any moment.
	answers = slices.DeleteFunc(answers, func(m wire.Fields) bool { return m.Is(tag.UnsolicitedIndicator, "Y") })
	if err == nil && (len(answers) == 0 || answers[0].Is(tag.MsgType, "Y") || answers[0].Is(tag.MsgType, "j")) {
		err = fmt.Errorf("  the venue would not answer: %s", append(answers, nil)[0].Get(tag.Text))
	}
	return answers, err
}

func (f *floor) askStatus() ([]wire.Fields, error) {
	var b wire.Body
	b.String(tag.SecurityStatusReqID, "status")
	b.String(tag.Symbol, string(f.trader.Symbol))
	return f.ask("e", b)
}

func (f *floor) checkPhase(want scenario.Phase) error {
	answers, err := f.askStatus()
	if err != nil {
		return err
	}
	phases := map[string]engine.Phase{"17": engine.Open, "6": engine.Slow, "2": engine.Halted, "18": engine.Closed}
	return expectSame(want, scenario.Phase{Phase: phases[answers[0].String(tag.SecurityTradingStatus)]})
}

func (f *floor) checkIndication(want scenario.Indication) error {
	answers, err := f.askStatus()
	if err != nil {
		return err
	}
	last := answers[len(answers)-1]
	buys, sells := shares(last.Get(tag.BuyVolume)), shares(last.Get(tag.SellVolume))
	price, _ := engine.ParsePrice(last.String(tag.LastPx))
	return expectSame(want, scenario.Indication{Price: price, Paired: min(buys, sells), Imbalance: buys - sells})
}

func (f *floor) checkBBO(want scenario.BBO) error {
	answers, err := f.ask("V", f.trader.SnapshotRequest(1))
	if err != nil {
		return err
	}
	var got scenario.BBO
	side := &got.Bid
	for _, field := range answers[0] {
		switch field.Tag {
		case tag.MDEntryType:
			if string(field.Value) == "1" {
				side = &got.Offer
			}
		case tag.MDEntryPx:
			side.Price, _ = engine.ParsePrice(string(field.Value))
		case tag.MDEntrySize:
			side.Shares = shares(field.Value)
		}
	}
	return expectSame(want, got)
}

func (f *floor) checkReports(expected []scenario.Report, deliveries []delivery) error {
	next := map[venue.CompID]int{}
	for _, report := range expected {
		want, from := f.trader.Expand(report), next[report.Session]
		i := slices.IndexFunc(deliveries[from:], func(d delivery) bool { return d.to == want.Session && want.Matches(d.Fields) })
		if i >= 0 {
			next[want.Session] = from + i + 1
			continue
		}
		var actual []string
		var messages []wire.Fields
		for _, d := range deliveries {
			if d.to == want.Session {
				body := slices.DeleteFunc(slices.Clone(d.Fields), func(f wire.Field) bool {
					return f.Tag != tag.MsgType && f.Tag.IsHeader() || f.Tag.IsTrailer()
				})
				messages = append(messages, d.Fields)
				actual = append(actual, "  "+scenario.Report{Session: d.to, Fields: body}.String())
			}
		}
		err := mismatch([]string{fmt.Sprintf("* %v (line %d)", want, want.Line)}, actual)
		if nearest := reportDifference(want, messages); nearest != nil {
			err = fmt.Errorf("%w\n  in the nearest, %s", err, strings.Join(nearest, "; "))
		}
		return err
	}
	return nil
}
