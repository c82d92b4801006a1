// Package messagelog writes each session's messages to a file, as QuickFIX's FileLog does.
//
// Messages wait in memory for one writer. If the disk cannot keep up they are
// left out, and a line says how many: a session never waits for the log.
package messagelog

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/tap"
	"github.com/floorgate/floorgate/internal/venue"
)

const (
	mostWaiting = 16 << 20 // bytes, of all sessions
	largestFile = 64 << 20 // and each session has two
	stampLayout = "20060102-15:04:05.000000000"
)

// Folder is a directory of message logs.
type Folder struct {
	dir         string
	log         zerolog.Logger
	largestFile int64
	open        func(path string) (*os.File, error)

	mu      sync.Mutex
	files   map[string]*file
	due     []*file
	waiting int
	wake    chan struct{}
	stop    chan struct{}
	stopped chan struct{}
}

// A file is one session's log.
type file struct {
	folder *Folder
	stem   string // the path, up to ".current.log"

	// Under the folder's lock.
	lines   []byte
	leftOut int
	isDue   bool

	// The writer's.
	out     *os.File
	size    int64
	failing bool
}

// Open makes the directory if need be, and starts the writer.
func Open(dir string, log zerolog.Logger) (*Folder, error) {
	err := os.MkdirAll(dir, 0o700)
	if err == nil {
		var probe *os.File
		if probe, err = os.CreateTemp(dir, "probe"); err == nil {
			err = errors.Join(probe.Close(), os.Remove(probe.Name()))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write a message log in %s: %w", dir, err)
	}
	f := &Folder{
		dir: dir, log: log, largestFile: largestFile, files: map[string]*file{},
		open: func(path string) (*os.File, error) {
			return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
		},
		wake: make(chan struct{}, 1), stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	go f.write()
	return f, nil
}

// For returns a session's log. It must be given no password.
func (f *Folder) For(version venue.Version, us, them venue.CompID) tap.Log {
	name := fmt.Sprintf("%s-%s-%s.messages", version, escape(us), escape(them))
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.files[name] == nil {
		f.files[name] = &file{folder: f, stem: filepath.Join(f.dir, name)}
	}
	return f.files[name]
}

// escape keeps a CompID from naming another directory.
func escape(id venue.CompID) string {
	return strings.ReplaceAll(url.QueryEscape(string(id)), "+", "%20")
}

func (l *file) Add(frame []byte, at time.Time) {
	f := l.folder
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.waiting+len(frame) > mostWaiting {
		l.leftOut++
	} else {
		before := len(l.lines)
		l.noteLeftOut(at)
		l.lines = append(at.UTC().AppendFormat(l.lines, stampLayout), " : "...)
		if bytes.ContainsAny(frame, "\r\n") { // a line is one message
			frame = bytes.ReplaceAll(bytes.ReplaceAll(frame, []byte("\n"), []byte(" ")), []byte("\r"), []byte(" "))
		}
		l.lines = append(append(l.lines, frame...), '\n')
		f.waiting += len(l.lines) - before
	}
	if !l.isDue {
		l.isDue, f.due = true, append(f.due, l)
		select {
		case f.wake <- struct{}{}:
		default:
		}
	}
}

func (l *file) noteLeftOut(at time.Time) {
	if l.leftOut > 0 {
		l.lines = fmt.Appendf(at.UTC().AppendFormat(l.lines, stampLayout), " : %d messages are left out here, since the disk did not keep up\n", l.leftOut)
		l.leftOut = 0
	}
}

func (f *Folder) write() {
	defer close(f.stopped)
	for last := false; !last; {
		select {
		case <-f.wake:
		case <-f.stop:
			last = true
		}
		f.mu.Lock()
		due := f.due
		f.due = nil
		f.mu.Unlock()
		for _, l := range due {
			l.flush()
		}
		time.Sleep(5 * time.Millisecond) // so that a busy session costs few writes
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, l := range f.files {
		_ = l.out.Close() // it may never have been opened
	}
}

func (l *file) flush() {
	f := l.folder
	f.mu.Lock()
	taken := len(l.lines)
	l.noteLeftOut(time.Now())
	lines := l.lines
	l.lines, l.isDue = nil, false
	f.mu.Unlock()

	err := l.store(lines)
	if err != nil && !l.failing {
		f.log.Warn().Err(err).Msg("messages are missing from the message log")
	}
	l.failing = err != nil

	f.mu.Lock()
	defer f.mu.Unlock()
	f.waiting -= taken
}

func (l *file) store(lines []byte) (err error) {
	current := l.stem + ".current.log"
	if l.out != nil && l.size+int64(len(lines)) > l.folder.largestFile {
		err = errors.Join(l.out.Close(), os.Rename(current, l.stem+".backup.1.log"))
		if l.out = nil; err != nil {
			return err
		}
	}
	if l.out == nil {
		if l.out, err = l.folder.open(current); err != nil {
			return err
		}
		l.size, _ = l.out.Seek(0, io.SeekEnd) // a pipe has no size
	}
	n, err := l.out.Write(lines)
	l.size += int64(n)
	return err
}

// Close writes what waits. It gives up on a disk that takes more than two seconds.
func (f *Folder) Close() {
	close(f.stop)
	select {
	case <-f.stopped:
	case <-time.After(2 * time.Second):
		f.log.Warn().Msg("the message log's last messages are not written, since the disk did not keep up")
	}
}
