package wire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// GarbledError says that some bytes were skipped because they are not a frame.
// Reading may go on after it.
type GarbledError struct {
	Cause   string
	Skipped int
}

func (e *GarbledError) Error() string { return "garbled message: " + e.Cause }

// ErrTooLong is the error for a BodyLength above a Reader's limit.
var ErrTooLong = errors.New("message too long")

var frameStart = []byte("8=FIX")

const (
	longestPrefix = 48 // BeginString and a padded BodyLength
	trailerLength = len("10=000\x01")
)

// Reader cuts a stream into frames whose BodyLength and CheckSum are right. Its
// memory is bounded by the longest body that it accepts.
type Reader struct {
	source  io.Reader
	maxBody int
	buf     []byte
	next    int // the first unread byte of buf
}

// NewReader returns a Reader of frames with bodies of up to maxBody bytes.
func NewReader(source io.Reader, maxBody int) *Reader {
	return &Reader{source: source, maxBody: maxBody, buf: make([]byte, 0, 4<<10)}
}

// Buffered reports whether bytes have been read that no frame has used.
func (r *Reader) Buffered() bool { return r.next < len(r.buf) }

// Next returns the next frame, which is valid until the next call.
func (r *Reader) Next() ([]byte, error) {
	for {
		for r.Buffered() && (r.buf[r.next] == '\r' || r.buf[r.next] == '\n') { // some tools put each message on a line
			r.next++
		}
		unread := r.buf[r.next:]
		length, garbled, err := r.measure(unread)
		switch {
		case err != nil:
			return nil, err
		case garbled != "":
			return nil, r.skip(garbled)
		case length > 0:
			r.next += length
			return unread[:length:length], nil
		}
		if err := r.fill(); err != nil {
			return nil, err
		}
	}
}

// measure returns the length of the frame that starts b, zero if b is too short to tell.
func (r *Reader) measure(b []byte) (length int, garbled string, err error) {
	if n := min(len(b), len(frameStart)); !bytes.Equal(b[:n], frameStart[:n]) {
		return 0, "it does not start with 8=FIX", nil
	}
	_, afterBegin, _ := bytes.Cut(b[:min(len(b), longestPrefix)], []byte{SOH})
	lengthField, afterLength, whole := bytes.Cut(afterBegin, []byte{SOH})
	if !whole && len(b) < longestPrefix {
		return 0, "", nil
	}
	digits, isLength := bytes.CutPrefix(lengthField, []byte("9="))
	bodyLength, ok := Uint(digits)
	switch {
	case !whole || !isLength:
		return 0, "BodyLength (9) is not the second field, or fields are not separated by SOH", nil
	case !ok || bodyLength == 0:
		return 0, "BodyLength (9) is not a usable number", nil
	case bodyLength > r.maxBody:
		return 0, "", fmt.Errorf("%w: BodyLength (9) is %d and the limit is %d", ErrTooLong, bodyLength, r.maxBody)
	}
	end := min(len(b), longestPrefix) - len(afterLength) + bodyLength
	if len(b) < end+trailerLength {
		return 0, "", nil
	}
	trailer := b[end : end+trailerLength]
	if b[end-1] != SOH || !bytes.HasPrefix(trailer, []byte("10=")) || trailer[trailerLength-1] != SOH {
		return 0, "BodyLength (9) does not lead to a three-digit CheckSum (10)", nil
	}
	if sum, ok := Uint(trailer[3:6]); !ok || sum != int(Checksum(b[:end])) {
		return 0, fmt.Sprintf("CheckSum (10) should be %03d", Checksum(b[:end])), nil
	}
	return end + trailerLength, "", nil
}

// skip moves to the next place where a frame could start.
func (r *Reader) skip(cause string) error {
	unread, n := r.buf[r.next:], 1
	if i := bytes.Index(unread[1:], frameStart); i >= 0 {
		n += i
	} else {
		n = max(1, len(unread)-len(frameStart)+1)
	}
	r.next += n
	return &GarbledError{cause, n}
}

func (r *Reader) fill() error {
	const roomy = 64 << 10
	unread, size := r.buf[r.next:], cap(r.buf)
	// Grow for a frame that does not fit, and for a peer that keeps the buffer full.
	if len(unread) == size || len(r.buf) == size && size < roomy {
		r.buf = make([]byte, 0, 2*size)
	}
	r.buf, r.next = append(r.buf[:0], unread...), 0
	n, err := r.source.Read(r.buf[len(r.buf):cap(r.buf)])
	if r.buf = r.buf[:len(r.buf)+n]; n > 0 {
		return nil
	}
	return err
}
