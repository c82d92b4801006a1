package console

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"

	"github.com/floorgate/floorgate/internal/rehearsal/crowd"
	"github.com/floorgate/floorgate/internal/rehearsal/recording"
	"github.com/floorgate/floorgate/internal/venue"
)

func (c *desk) startReplay(r *http.Request) (p crowd.Progress, err error) {
	speed, badSpeed := crowd.ParseSpeed(cmp.Or(r.URL.Query().Get("speed"), "1"))
	file, unread := io.ReadAll(io.LimitReader(r.Body, recording.MaxBytes+1))
	events, badFile := recording.Read(file)
	if err := cmp.Or(badSpeed, unread, badFile); err != nil {
		return p, fail(http.StatusBadRequest, "%v", err)
	}
	p, err = c.Director.Replay(venue.Ticker(r.PathValue("symbol")), events, speed)
	return p, c.refusalOf(err)
}

func (c *desk) replaying(r *http.Request) (crowd.Progress, error) {
	symbol := venue.Ticker(r.PathValue("symbol"))
	p, found, err := c.Director.Replaying(symbol, r.Method == http.MethodDelete)
	if err == nil && !found {
		err = fail(http.StatusNotFound, "nothing is being replayed into %s; a reset, a restart or a crowd ends a replay", symbol)
	}
	return p, err
}

// StartReplay has a running venue play a recording into a symbol.
func (l Link) StartReplay(ctx context.Context, symbol venue.Ticker, file []byte, speed string) (crowd.Progress, error) {
	return l.replay(ctx, http.MethodPut, symbol, "?speed="+url.QueryEscape(speed), file)
}

// Replaying asks how far it has come.
func (l Link) Replaying(ctx context.Context, symbol venue.Ticker) (crowd.Progress, error) {
	return l.replay(ctx, http.MethodGet, symbol, "", nil)
}

// StopReplay stops it.
func (l Link) StopReplay(ctx context.Context, symbol venue.Ticker) (crowd.Progress, error) {
	return l.replay(ctx, http.MethodDelete, symbol, "", nil)
}

func (l Link) replay(ctx context.Context, method string, symbol venue.Ticker, query string, file []byte) (p crowd.Progress, err error) {
	path := "/api/markets/" + url.PathEscape(string(symbol)) + "/replay" + query
	err = l.call(ctx, method, path, file, func(r io.Reader) error { return json.NewDecoder(r).Decode(&p) })
	return p, err
}
