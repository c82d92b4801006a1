// Package tap is where a rehearsal and a message log join the sessions. It has
// only interfaces, so that the path of an order depends on neither.
package tap

import (
	"io"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

// Hooks are what may be added to the sessions. Any may be nil.
type Hooks struct {
	// Admit returns the guest that a Logon is from, which it has added to the reference data if need be.
	Admit func(sender, target venue.CompID, version venue.Version) (venue.CompID, error)
	// Prepare sees each request before the venue does.
	Prepare func(venue.CompID, venue.Command)
	// NewLine is called for a session when it is first tampered with.
	NewLine func(venue.CompID) Line
	// NewLog is called once for each session. us is the venue's CompID as that session knows it.
	NewLog func(version venue.Version, us, them venue.CompID) Log
}

// Log takes a session's messages. It must not block, or keep the frame.
type Log interface {
	Add(frame []byte, at time.Time)
}

// Line lies between a session and its client, across all its connections.
type Line interface {
	// Suffer arranges a mishap for the next application messages.
	Suffer(venue.Mishap)
	// Pass returns what is sent in place of an application message, which may be nothing.
	Pass(frame []byte) []byte
	// Outlet returns what one connection writes through. Its Close waits for what is
	// held back to be written, unless gone is closed. A late write that fails calls drop.
	Outlet(client io.Writer, gone <-chan struct{}, drop func()) io.WriteCloser
}

// Session is what a drill can do to a session. Each method returns once its effect is in force.
type Session interface {
	IsConnected() bool
	// Line first sends what the venue has already produced.
	Line() Line
	// Repeat sends the last application message again.
	Repeat() error
	Drop() error
	LogOut(text string) error
	TestRequest(id string) error
	// AskResend asks for the client's last n messages.
	AskResend(n int) error
	// Renumber sets the next number in and the next out. Zero leaves one as it is.
	Renumber(in, out int) error
	// DiscardWaiting forgets the messages that wait for a session that is not connected.
	DiscardWaiting()
}
