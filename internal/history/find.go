package history

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// ErrNotFound is the error for an order or a symbol of which the journal has no record.
var ErrNotFound = errors.New("the journal has no record")

// pruned says where the history begins, if its start is gone. Otherwise it returns "".
func pruned(chapters []sequencer.Chapter) string {
	if len(chapters) == 0 || chapters[0].IsFirst() {
		return ""
	}
	begins := "the history"
	if v, err := chapters[0].Opening(); err == nil { // it may have just gone too
		begins = v.Now().In(calendar.NewYork()).Format("2006-01-02 15:04:05 MST")
	}
	return fmt.Sprintf("what came before %s has been pruned, by keep_days or crowd_bytes", begins)
}

// notingPruned adds that to an ErrNotFound.
func notingPruned(err error, chapters []sequencer.Chapter) error {
	if errors.Is(err, ErrNotFound) {
		if note := pruned(chapters); note != "" {
			return fmt.Errorf("%w; %s", err, note)
		}
	}
	return err
}

// Name names an order by its OrderID, or else by a ClOrdID that it has had.
type Name struct {
	ID      engine.OrderID
	Session venue.CompID
	ClOrdID venue.ClOrdID
}

func (n Name) String() string {
	if n.ID != 0 {
		return fmt.Sprintf("OrderID %d", n.ID)
	}
	return fmt.Sprintf("%s's order %s", n.Session, n.ClOrdID)
}

// A finder looks for the latest order with a ClOrdID.
type finder struct {
	bystander
	Name
	spelledBy *venue.Reference
	rejected  *Explanation
}

func (f *finder) Before(v *venue.Venue, _ *venue.Request) {
	if r := v.Reference(); r != f.spelledBy {
		f.spelledBy, f.Session = r, vocabulary.Session(r, f.Session)
	}
}

func (f *finder) Told(_ *venue.Member, m venue.Message) {
	x := execution(m)
	switch {
	case x == nil || x.Order.Session() != f.Session || x.Order.ClOrdID != f.ClOrdID:
	case x.Order.Terms.ID != 0:
		f.ID, f.rejected = x.Order.Terms.ID, nil
	case x.Type == venue.Rejected:
		why := fix.Explain(x.Refusal, x.Order.Terms.Kind)
		f.ID, f.rejected = 0, &Explanation{OrderOf(x.Order), []Step{{Time: x.Time, Title: "Rejected", Lines: []string{why}}}}
	}
}

// find returns the OrderID that a name stands for or, if that order was rejected, its whole explanation.
func find(ctx context.Context, chapters []sequencer.Chapter, name Name) (engine.OrderID, *Explanation, error) {
	f := finder{bystander: bystander{ctx}, Name: name}
	for i := len(chapters) - 1; i >= 0 && f.ID == 0 && f.rejected == nil; i-- {
		if err := sequencer.Play(chapters[i:i+1], &f); err != nil {
			return 0, nil, err
		}
	}
	return f.ID, f.rejected, nil
}

// since returns the chapters from the one in which an order was entered, or all if that one is gone.
func since(chapters []sequencer.Chapter, id engine.OrderID) ([]sequencer.Chapter, error) {
	for i, c := range slices.Backward(chapters) {
		if v, err := c.Opening(); err != nil || v.LastOrderID() < id {
			return chapters[i:], err
		}
	}
	return chapters, nil
}
