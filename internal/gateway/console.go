package gateway

import (
	"errors"
	"net"

	"github.com/floorgate/floorgate/internal/console"
	"github.com/floorgate/floorgate/internal/settings"
)

// listenForConsole returns nil if the venue has no console.
func listenForConsole(o *Options) (net.Listener, error) {
	if o.Settings.Console == nil {
		return nil, nil
	}
	const key = "[console] listen"
	listener, err := listen(o.Settings.Console.Listen, key)
	if (o.Demo || o.MovableConsole) && errors.Is(err, errAddressInUse) {
		return listen("127.0.0.1:0", key)
	}
	return listener, err
}

func (g *Gateway) prepareConsole() (err error) {
	o := &g.options
	if g.web == nil {
		return console.RemoveLink(o.FS, o.Data)
	}
	s, bound := o.Settings.Console, g.web.Addr().(*net.TCPAddr)
	if g.link, err = console.WriteLink(o.FS, o.Data, s, bound); err != nil {
		return err
	}
	if !bound.IP.IsLoopback() && s.TLS == nil {
		o.Log.Warn().Msg("the console is beyond loopback with no TLS, so its token crosses the network in the clear; set [console] tls_cert and tls_key")
	}
	g.console = console.New(console.Options{
		Settings: o.Settings, Tokens: []settings.Secret{g.link.Token, s.Token}, Demo: o.Demo, Log: o.Log,
		Metrics: g.metrics, Store: g.store, Reload: g.Reload, Certification: o.Certification,
	})
	return nil
}

// Console returns the operator's link, which is zero if there is no console.
func (g *Gateway) Console() console.Link { return g.link }
