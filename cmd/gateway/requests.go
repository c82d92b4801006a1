package main

// What "gateway send" is given to send: steps as a scenario has them, or FIX from a log.

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

type request struct {
	msgType string
	body    wire.Body
}

type requestReader struct {
	scenario.Desk
	trader  scenario.Trader
	session venue.CompID
	mayList bool // the venue may list a symbol that it is sent

	requests   []request
	passedOver int // pasted messages that no client's application would send
}

// readAll reads every step before any is sent, so that a typing error sends nothing.
func (r *requestReader) readAll(in io.Reader, words []string) error {
	if len(words) > 0 {
		return r.read(strings.Join(words, " "), func(string) ([]string, error) { return words, nil })
	}
	if in == os.Stdin && isTerminal(os.Stdin) {
		fmt.Fprintln(os.Stderr, "Type steps such as: b1 buy 100 @20.05, or paste FIX. Then Ctrl-D sends them.")
	}
	data, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	for n, line := range strings.Split(textfile.Decode(data), "\n") {
		if err := r.read(line, scenario.Words); err != nil {
			return fmt.Errorf("line %d: %w", n+1, err)
		}
	}
	return nil
}

func (r *requestReader) read(line string, split func(string) ([]string, error)) error {
	if frames := wire.Pasted(line); len(frames) > 0 && !strings.HasPrefix(strings.TrimSpace(line), "#") {
		for _, frame := range frames {
			if err := r.readPasted(frame); err != nil {
				return err
			}
		}
		return nil
	}
	words, err := split(line)
	if err != nil || len(words) == 0 {
		return err
	}
	return r.readStep(words)
}

// renewed are the fields of a pasted message that belong to the connection that it was first sent on.
var renewed = []wire.Tag{
	tag.BeginString, tag.BodyLength, tag.MsgType, tag.SenderCompID, tag.TargetCompID, tag.MsgSeqNum, tag.SendingTime, tag.ApplVerID,
	tag.PossDupFlag, tag.PossResend, tag.OrigSendingTime, tag.LastMsgSeqNumProcessed, tag.SignatureLength, tag.Signature, tag.CheckSum,
}

// notRequests are the session's own messages, and the venue's answers.
var notRequests = strings.Fields("0 1 2 3 4 5 A 8 9 j r h y W X Y")

func (r *requestReader) readPasted(frame []byte) error {
	fields, ok := wire.Split(nil, frame)
	switch msgType := fields.String(tag.MsgType); {
	case !ok || msgType == "":
		return errors.New(`the FIX message has no MsgType (35), or a field that is not TAG=VALUE; "gateway decode" shows where`)
	case slices.Contains(notRequests, msgType):
		r.passedOver++
	default:
		fields = slices.DeleteFunc(fields, func(f wire.Field) bool { return slices.Contains(renewed, f.Tag) })
		r.requests = append(r.requests, request{msgType, fields.AppendTo(nil)})
	}
	return nil
}

func (r *requestReader) readStep(words []string) error {
	if len(words) > 1 && strings.EqualFold(words[0], string(r.session)) {
		words = words[1:]
	}
	trader := r.trader
	r.trader.Serial += 2
	if strings.EqualFold(words[0], "book") && len(words) <= 2 {
		if len(words) == 2 {
			trader.Symbol = r.Respell(venue.Ticker(words[1]))
		}
		r.requests = append(r.requests, request{"V", trader.SnapshotRequest(0)})
		return nil
	}
	words, err := r.IdentifyOrder(words, scenario.ID("o"+strconv.Itoa(r.trader.Serial)), r.mayList)
	if err != nil {
		return err
	}
	action, err := r.ParseAction(r.session, words)
	if err != nil {
		return err
	}
	msgType, body, ok := trader.Message(action)
	if !ok {
		return errors.New("only a scenario can do that; send takes orders and requests")
	}
	r.requests = append(r.requests, request{msgType, body})
	return nil
}
