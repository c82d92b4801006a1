package console

import (
	"errors"
	"net/http"
	"time"

	"github.com/floorgate/floorgate/internal/rehearsal/director"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

type drillRequest struct {
	Do string `json:"do"`
}

func (c *desk) drill(_ *http.Request, request drillRequest) (struct{}, error) {
	drill, err := scenario.ParseDrill(request.Do)
	if err != nil {
		return struct{}{}, fail(http.StatusBadRequest, "%v", err)
	}
	return struct{}{}, c.refusalOf(c.Director.Drill(drill))
}

// refusalOf gives an error of the director's its status.
func (c *desk) refusalOf(err error) error {
	switch {
	case errors.Is(err, director.ErrDrillsOff):
		return fail(http.StatusForbidden, "%v", err)
	case err != nil && c.Sequencer.Journal().Err() == nil:
		return fail(http.StatusUnprocessableEntity, "%v", err)
	}
	return err
}

// A dispute is a DontKnowTrade.
type dispute struct {
	Time    time.Time `json:"time"`
	OrderID string    `json:"order_id"`
	ExecID  string    `json:"exec_id"`
	Reason  string    `json:"reason"`
	Text    string    `json:"text"`
}

func (c *desk) disputes(r *http.Request) ([]dispute, error) {
	m, err := c.memberOf(r)
	if err != nil {
		return nil, err
	}
	all := []dispute{}
	err = c.Sequencer.View(func(v *venue.Venue) {
		for _, d := range v.Disputes(m.CompID) {
			all = append(all, dispute{d.Time, d.OrderID, d.ExecID, d.Reason, d.Text})
		}
	})
	return all, err
}
