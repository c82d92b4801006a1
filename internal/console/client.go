package console

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

func (l Link) get(ctx context.Context, path string, query url.Values, read func(io.Reader) error) error {
	return l.call(ctx, http.MethodGet, path+"?"+query.Encode(), nil, read)
}

func (l Link) call(ctx context.Context, method, path string, body []byte, read func(io.Reader) error) error {
	request, err := http.NewRequestWithContext(ctx, method, l.URL+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+string(l.Token))
	request.Header.Set("Content-Type", "application/json")
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return fmt.Errorf("the console at %s does not answer: %w", l.URL, errors.Unwrap(err))
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode == http.StatusOK {
		return read(response.Body)
	}
	f := &failure{response.StatusCode, "the console at " + l.URL + " answered " + response.Status}
	_ = json.NewDecoder(response.Body).Decode(f)
	if f.status == http.StatusUnauthorized {
		f.Text += "; give that link to --console, or put the token in FLOORGATE_TOKEN"
	}
	return f
}

func copyTo(w io.Writer) func(io.Reader) error {
	return func(r io.Reader) error {
		_, err := io.Copy(w, r)
		return err
	}
}

// Explain asks a running venue about an order.
func (l Link) Explain(ctx context.Context, name history.Name) (e *history.Explanation, err error) {
	query := url.Values{"order_id": {fmt.Sprint(name.ID)}, "session": {string(name.Session)}, "cl_ord_id": {string(name.ClOrdID)}}
	err = l.get(ctx, "/api/explain", query, func(r io.Reader) error { return json.NewDecoder(r).Decode(&e) })
	return e, err
}

// Export copies an export from a running venue.
func (l Link) Export(ctx context.Context, e history.Export, w io.Writer) error {
	query := url.Values{"format": {e.Format}, "symbol": {string(e.Symbol)}, "session": {string(e.Session)}, "date": {e.Date}}
	return l.get(ctx, "/api/journal/"+url.PathEscape(e.What), query, copyTo(w))
}

// Backup copies a backup from a running venue.
func (l Link) Backup(ctx context.Context, w io.Writer) error {
	return l.get(ctx, "/api/backup", nil, copyTo(w))
}

// Drill runs a drill on a running venue.
func (l Link) Drill(ctx context.Context, words string) error {
	body, _ := json.Marshal(drillRequest{words}) // a string always can be
	return l.call(ctx, http.MethodPost, "/api/drills", body, copyTo(io.Discard))
}

// For returns a link whose token is limited to a session.
func (l Link) For(ctx context.Context, id venue.CompID) (Link, error) {
	var view tokenView
	err := l.get(ctx, "/api/sessions/"+url.PathEscape(string(id))+"/token", nil, func(r io.Reader) error { return json.NewDecoder(r).Decode(&view) })
	return Link{l.URL, settings.Secret(view.Token)}, err
}

// Reload has a running venue read its configuration again.
func (l Link) Reload(ctx context.Context) error {
	return l.call(ctx, http.MethodPost, "/api/reload", nil, copyTo(io.Discard))
}
