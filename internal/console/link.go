package console

import (
	"crypto/rand"
	"errors"
	"io"
	"net"
	"os"
	"strconv"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/internal/settings"
)

// Link is a console's address and a token for it.
type Link struct {
	URL   string
	Token settings.Secret
}

// The token rides in the fragment, which a browser sends to no server.
const tokenMark = "/#token="

// ParseLink reads what Reveal writes, or a bare URL.
func ParseLink(text string) Link {
	address, token, _ := strings.Cut(strings.TrimSpace(text), tokenMark)
	if address != "" && !strings.Contains(address, "://") {
		address = "http://" + address
	}
	return Link{strings.TrimSuffix(address, "/"), settings.Secret(token)}
}

// Reveal returns the link for a browser, token and all.
func (l Link) Reveal() string { return l.URL + tokenMark + string(l.Token) }

// linkFile lets whoever may read the data directory use the console of the gateway that has it open.
const linkFile = "CONSOLE"

// ReadLink returns the link that a gateway left in its data directory.
func ReadLink(fs vfs.FS, dir string) (Link, error) {
	file, err := fs.Open(fs.PathJoin(dir, linkFile))
	if err != nil {
		return Link{}, err
	}
	text, err := io.ReadAll(file)
	return ParseLink(string(text)), errors.Join(err, file.Close())
}

// WriteLink leaves the link in the data directory. The token is made once, so a browser's link outlasts a restart.
func WriteLink(fs vfs.FS, dir string, s *settings.Console, bound *net.TCPAddr) (Link, error) {
	link, _ := ReadLink(fs, dir)
	if len(link.Token) != len(rand.Text()) {
		link.Token = settings.Secret(rand.Text())
	}
	local := *bound
	if local.IP.IsUnspecified() {
		local.IP = net.IPv4(127, 0, 0, 1)
	}
	if link.URL = "http://" + local.String(); s.TLS != nil {
		link.URL = "https://" + local.String()
		if len(s.Hosts) > 0 { // the name on the certificate
			link.URL = "https://" + net.JoinHostPort(s.Hosts[0], strconv.Itoa(bound.Port))
		}
	}
	path := fs.PathJoin(dir, linkFile)
	file, err := fs.Create(path, vfs.WriteCategoryUnspecified)
	if err != nil {
		return Link{}, err
	}
	if fs == vfs.Default {
		err = os.Chmod(path, 0o600)
	}
	if err == nil {
		_, err = io.WriteString(file, link.Reveal()+"\n")
	}
	return link, errors.Join(err, file.Sync(), file.Close())
}

// RemoveLink removes the link of an earlier run, whose port may now be another program's.
func RemoveLink(fs vfs.FS, dir string) error {
	if err := fs.Remove(fs.PathJoin(dir, linkFile)); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}
