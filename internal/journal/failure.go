package journal

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"syscall"

	"github.com/cockroachdb/pebble/v2"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/codec"
)

var halting sync.Mutex

// Halt ends the process, for a fault of storage where no error can be returned:
// the database would panic, or try again for ever. Nothing that was acknowledged is lost.
func Halt(log zerolog.Logger, cause error) {
	halting.Lock() // for good, so that there is one message
	if event := log.Error(); event.Enabled() {
		event.Msg(cause.Error())
	} else {
		fmt.Fprintln(os.Stderr, cause)
	}
	os.Exit(1)
}

// Unwritable explains a write that has failed.
func Unwritable(cause error) error {
	return fmt.Errorf("the data directory cannot be written, so the gateway stops: %w", cause)
}

func asDamage(err error) error {
	if pebble.IsCorruptionError(err) && !errors.Is(err, codec.ErrDamaged) {
		return fmt.Errorf("%w: %w", codec.ErrDamaged, err)
	}
	return err
}

// asDamageAtOpen also counts a file that is missing or short, which Pebble does not call corruption.
func asDamageAtOpen(err error) error {
	errno, ofTheSystem := errors.AsType[syscall.Errno](err)
	if ofTheSystem && errno != syscall.ENOENT || errors.Is(err, pebble.ErrDBDoesNotExist) || errors.Is(err, codec.ErrDamaged) {
		return asDamage(err)
	}
	return fmt.Errorf("%w: %w", codec.ErrDamaged, err)
}

// listener lets damage fail the read that met it, where by default Pebble would end the process.
func listener(log zerolog.Logger, damaged func(error)) *pebble.EventListener {
	return &pebble.EventListener{
		DataCorruption: func(info pebble.DataCorruptionInfo) {
			damaged(fmt.Errorf("%w in %s: %w", codec.ErrDamaged, info.Path, info.Details))
		},
		BackgroundError: func(err error) {
			if pebble.IsCorruptionError(err) {
				damaged(asDamage(err))
			} else if !errors.Is(err, pebble.ErrCancelledCompaction) && !errors.Is(err, pebble.ErrClosed) {
				Halt(log, Unwritable(err))
			}
		},
	}
}

func (s *Store) noteDamage(err error) { s.damage.CompareAndSwap(nil, &err) }

// Damage returns the first damage that any read has met, or nil.
func (s *Store) Damage() error {
	if err := s.damage.Load(); err != nil {
		return *err
	}
	return nil
}

// pebbleLog routes Pebble's own messages to ours.
type pebbleLog struct{ log zerolog.Logger }

func (l pebbleLog) Infof(format string, args ...any)  { l.log.Debug().Msgf(format, args...) }
func (l pebbleLog) Errorf(format string, args ...any) { l.log.Error().Msgf(format, args...) }

// Fatalf must not return: Pebble calls it when a write or a sync has failed.
func (l pebbleLog) Fatalf(format string, args ...any) {
	Halt(l.log, Unwritable(fmt.Errorf(format, args...)))
}
