package journal

import (
	"errors"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// disk is the file system as Pebble sees it.
type disk struct{ vfs.FS }

func (d disk) Unwrap() vfs.FS { return d.FS }

func (d disk) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	// Pebble points a marker file at a new manifest without first syncing the
	// directory, so a power loss could keep the marker and lose the manifest.
	if strings.HasPrefix(d.PathBase(name), "marker.") {
		if err := syncDirectory(d.FS, d.PathDir(name)); err != nil {
			return nil, err
		}
	}
	file, err := d.FS.Create(name, category)
	if err != nil || !strings.HasSuffix(name, ".log") {
		return file, err
	}
	return &paddedLog{File: file}, nil
}

func (d disk) ReuseForWrite(old, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := d.FS.ReuseForWrite(old, name, category)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &paddedLog{File: file, size: info.Size()}, nil
}

// paddedLog is a write-ahead log that keeps zeros written ahead of its end.
// Syncing a file that has grown also commits the file system's own journal,
// which takes about twice as long as syncing bytes that were overwritten.
type paddedLog struct {
	vfs.File
	written, size int64
}

// Linux caches a file in pieces as large as the write that made them, and a sync walks the whole of each.
var zeros [4 << 10]byte

const (
	padAhead = 128 << 10
	// After a write as large as this, a sync's time is mostly the data's.
	largeWrite = 16 << 10
)

func (l *paddedLog) pad(lastWrite int) (err error) {
	if l.size = l.written; lastWrite >= largeWrite {
		return nil
	}
	for err == nil && l.size < l.written+padAhead {
		piece := zeros[l.size%int64(len(zeros)):]
		_, err = l.WriteAt(piece, l.size)
		l.size += int64(len(piece))
	}
	return err
}

func (l *paddedLog) Write(p []byte) (int, error) {
	n, err := l.File.Write(p)
	if l.written += int64(n); err == nil && l.written > l.size {
		err = l.pad(len(p))
	}
	return n, err
}

func syncDirectory(fs vfs.FS, dir string) error {
	d, err := fs.OpenDir(dir)
	if err != nil {
		return err
	}
	return errors.Join(d.Sync(), d.Close())
}
