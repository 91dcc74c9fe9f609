package engine

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"sync"

	vitess "github.com/dolthub/vitess/go/mysql"
	vitesslog "github.com/dolthub/vitess/go/vt/log"

	"github.com/sketchsql/sketchsql/engine/internal/mysql"
)

// ServerConfig configures Serve. The zero value is ready for use.
type ServerConfig struct {
	// TLS lets clients encrypt their connections.
	TLS *tls.Config
	// RequireTLS refuses those that do not.
	RequireTLS bool
	// MaxConnections is the most clients at once. Zero means 1000.
	MaxConnections int
}

// silenceVitess drops the protocol library's log, which quotes statements and
// their passwords. The server logs what matters itself.
var silenceVitess = sync.OnceFunc(func() {
	drop, dropf := func(...any) {}, func(string, ...any) {}
	vitesslog.Info, vitesslog.Warning, vitesslog.Error = drop, drop, drop
	vitesslog.Infof, vitesslog.Warningf, vitesslog.Errorf = dropf, dropf, dropf
})

// Serve speaks the MySQL protocol on listener until ctx ends or the engine is
// closed. It then stops the running statements, waits for their clients to be
// told, and returns nil. It always closes the listener.
//
// Without a RootPassword it refuses a listener that other machines can reach.
func (e *Engine) Serve(ctx context.Context, listener net.Listener, config ServerConfig) error {
	if err := e.checkServer(listener.Addr(), config); err != nil {
		return errors.Join(err, listener.Close())
	}
	silenceVitess()
	config.MaxConnections = cmp.Or(config.MaxConnections, defaultMaxConnections)
	e.describeServer(listener.Addr(), config)
	clients := mysql.NewListener(listener, config.MaxConnections)
	stopping, stop := context.WithCancelCause(context.WithoutCancel(ctx))
	defer stop(nil)
	server, err := vitess.NewListenerWithConfig(vitess.ListenerConfig{
		Listener:           clients,
		AuthServer:         e.compat.Accounts(),
		Handler:            &handler{engine: e, config: config, ctx: stopping},
		ConnReadBufferSize: vitess.DefaultConnBufferSize,
	})
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	server.ServerVersion, server.TLSConfig = serverVersion, config.TLS

	accepting := make(chan struct{})
	go func() {
		defer close(accepting)
		server.Accept()
	}()
	select {
	case <-ctx.Done():
	case <-e.closing:
	case <-accepting:
	}
	server.Close()
	<-accepting
	stop(errShutdown)
	clients.Drain()
	return nil
}

func (e *Engine) checkServer(address net.Addr, config ServerConfig) error {
	if config.RequireTLS && config.TLS == nil {
		return errors.New("TLS cannot be required without a certificate and a key")
	}
	if config.MaxConnections < 0 {
		return fmt.Errorf("the most connections cannot be %d", config.MaxConnections)
	}
	tcp, isTCP := address.(*net.TCPAddr)
	if local := isTCP && tcp.IP.IsLoopback() || address.Network() == "unix"; !local && e.config.RootPassword == "" {
		return fmt.Errorf("refusing to listen on %s, which is not a loopback address, while root has no password: set SKETCHSQL_ROOT_PASSWORD", address)
	}
	return nil
}
