package console

import (
	"errors"
	"io"
	"net/http"
	"strconv"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/venue"
)

func (c *desk) explain(r *http.Request) (*history.Explanation, error) {
	query := r.URL.Query()
	id, _ := strconv.ParseUint(query.Get("order_id"), 10, 64)
	name := history.Name{ID: engine.OrderID(id), Session: venue.CompID(query.Get("session")), ClOrdID: venue.ClOrdID(query.Get("cl_ord_id"))}
	if id == 0 && (name.Session == "" || name.ClOrdID == "") {
		return nil, fail(http.StatusBadRequest, "name the order by order_id, or by session and cl_ord_id")
	}
	h, err := c.Sequencer.History()
	if err != nil {
		return nil, err
	}
	return history.Explain(r.Context(), h, name)
}

func (c *desk) journal(r *http.Request, w io.Writer) error {
	query := r.URL.Query()
	export := history.Export{
		What: r.PathValue("what"), Format: query.Get("format"), Date: query.Get("date"),
		Symbol: venue.Ticker(query.Get("symbol")), Session: venue.CompID(query.Get("session")),
	}
	if err := export.Check(); err != nil {
		return fail(http.StatusBadRequest, "%v", err)
	}
	h, err := c.Sequencer.History()
	if err != nil {
		return err
	}
	return export.Write(r.Context(), h, w)
}

func (c *desk) backup(_ *http.Request, w io.Writer) error {
	h, err := c.Sequencer.History()
	if err != nil {
		return err
	}
	image := h.Store.Image()
	return errors.Join(image.Export(w), image.Close())
}
