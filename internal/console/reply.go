package console

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"time"

	"github.com/floorgate/floorgate/internal/history"
)

// A failure is an error with its HTTP status.
type failure struct {
	status int
	Text   string `json:"error"`
}

func (f *failure) Error() string { return f.Text }

func fail(status int, format string, args ...any) error {
	return &failure{status, fmt.Sprintf(format, args...)}
}

func writeError(w http.ResponseWriter, err error) {
	f, ok := errors.AsType[*failure](err)
	switch {
	case ok:
	case errors.Is(err, history.ErrNotFound):
		f = &failure{http.StatusNotFound, err.Error()}
	default:
		f = &failure{http.StatusServiceUnavailable, err.Error()}
	}
	writeJSON(w, f.status, f)
}

func writeJSON[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(patience))
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the client has gone
}

// An endpoint is a handler, and what its description needs.
type endpoint struct {
	http.Handler
	takes, answers reflect.Type // if they are JSON
	mediaType      string       // of any other answer
	isUpload       bool
}

// answer makes an endpoint of a function that returns JSON or an error.
func answer[T any](handle func(*http.Request) (T, error)) endpoint {
	return endpoint{answers: reflect.TypeFor[T](), Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if body, err := handle(r); err != nil {
			writeError(w, err)
		} else {
			writeJSON(w, http.StatusOK, body)
		}
	})}
}

// answerWithStatus is answer for a function whose bad news has the same form as its good.
func answerWithStatus[T any](handle func() (int, T)) endpoint {
	return endpoint{answers: reflect.TypeFor[T](), Handler: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		status, body := handle()
		writeJSON(w, status, body)
	})}
}

// take is answer for a request whose body is JSON.
func take[Body, T any](handle func(*http.Request, Body) (T, error)) endpoint {
	e := answer(func(r *http.Request) (result T, err error) {
		body, err := readJSON[Body](r)
		if err != nil {
			return result, err
		}
		return handle(r, body)
	})
	e.takes = reflect.TypeFor[Body]()
	return e
}

// upload marks an endpoint whose body is a file.
func upload(e endpoint) endpoint {
	e.isUpload = true
	return e
}

func readJSON[T any](r *http.Request) (body T, err error) {
	decoder := json.NewDecoder(io.LimitReader(r.Body, 16<<10))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&body)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		err = fail(http.StatusBadRequest, `%s cannot be that %s; prices and text are strings, as in "20.05", and shares are whole numbers`, wrong.Field, wrong.Value)
	} else if err != nil {
		err = fail(http.StatusBadRequest, "the request's JSON cannot be read: %v", err)
	}
	return body, err
}

// download makes an endpoint of a function that writes a file of any length.
func download(write func(*http.Request, io.Writer) error) endpoint {
	return endpoint{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/octet-stream")
		out := &patientWriter{ResponseWriter: w}
		if err := write(r, out); err != nil && out.started {
			panic(http.ErrAbortHandler) // breaks the connection, so that a part is not taken for the whole
		} else if err != nil {
			writeError(w, err)
		}
	})}
}

// A patientWriter gives the client time for each write, and not for all together.
type patientWriter struct {
	http.ResponseWriter
	started bool
}

func (w *patientWriter) Write(b []byte) (int, error) {
	w.started = true
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(patience))
	return w.ResponseWriter.Write(b)
}
