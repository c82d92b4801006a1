package acceptance

import (
	"bytes"
	"fmt"
	"path/filepath"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A validator is QuickFIX/Go's own check of a message, with one version's dictionaries.
type validator struct {
	transport, app *datadictionary.DataDictionary
}

func loadValidator(dir string, version venue.Version) validator {
	load := func(name string) *datadictionary.DataDictionary {
		return must(datadictionary.Parse(filepath.Join(dir, name)))
	}
	switch version {
	case venue.FIX42:
		return validator{app: load("FIX42.xml")}
	case venue.FIX44:
		return validator{app: load("FIX44.xml")}
	}
	return validator{load("FIXT11.xml"), load("FIX50SP2.xml")}
}

func (v validator) validate(frame []byte) error {
	m := quickfix.NewMessage()
	if err := quickfix.ParseMessageWithDataDictionary(m, bytes.NewBuffer(frame), v.transport, v.app); err != nil {
		return err
	}
	strict := quickfix.ValidatorSettings{CheckFieldsOutOfOrder: true, RejectInvalidMessage: true, CheckUserDefinedFields: true}
	if reject := quickfix.NewValidator(strict, v.app, v.transport).Validate(m); reject != nil {
		return fmt.Errorf("%w, tag %v: %s", reject, *reject.RefTagID(), wire.Printable(frame))
	}
	return nil
}

// An inspector writes every message of a venue's history in every dialect, and validates it.
type inspector struct {
	validators map[venue.Version]validator
	inspected  int
	err        error
}

func newInspector(dictionaries string) *inspector {
	in := &inspector{validators: map[venue.Version]validator{}}
	for _, version := range venue.Versions {
		in.validators[version] = loadValidator(dictionaries, version)
	}
	return in
}

func (in *inspector) inspect(g *gateway.Gateway) error {
	in.err = nil
	return sequencer.Play(must(must(g.Sequencer().History()).Chapters()), in)
}

func (*inspector) Before(*venue.Venue, *venue.Request)                    {}
func (*inspector) Command(journal.Position, *venue.Venue, *venue.Request) {}
func (in *inspector) After(*venue.Venue) error                            { return in.err }

func (in *inspector) Told(_ *venue.Member, m venue.Message) {
	if _, isNeverSent := m.(*venue.Mishap); isNeverSent {
		return
	}
	in.inspected++
	for version, v := range in.validators {
		for _, venueTags := range []bool{true, false} {
			msgType, rest, _ := bytes.Cut(fix.Encode(nil, m, venue.Dialect{Version: version, VenueTags: venueTags}), []byte{wire.SOH})
			body := append(wire.Body(bytes.Clone(msgType)), soh("|49=FLOORGATE|56=CLIENT|34=1")...)
			body.Time(tag.SendingTime, time.Now())
			if err := v.validate(wire.AppendFrame(nil, string(version), append(body, rest...))); err != nil {
				in.err = err
			}
		}
	}
}
