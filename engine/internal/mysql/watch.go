package mysql

import (
	"sync/atomic"
	"time"
)

// watchAfter is how long a statement runs before its socket is watched. Most
// statements end sooner, and pay only for a timer.
const watchAfter = 50 * time.Millisecond

// watcher notices a client that goes while its statement runs. Some drivers
// cancel a statement in no other way.
type watcher struct {
	gone     func()
	busy     bool // between Watch and Unwatch
	armed    bool // the timer is set, or peek is running
	timer    *time.Timer
	stopping atomic.Bool
	stopped  chan struct{}
}

// Watch says that a statement has begun.
func (c *Conn) Watch() {
	c.busy, c.armed = true, true
	if c.timer != nil {
		c.timer.Reset(watchAfter)
		return
	}
	c.stopped = make(chan struct{}, 1)
	c.timer = time.AfterFunc(watchAfter, c.peek)
}

// Unwatch says that it has ended.
func (c *Conn) Unwatch() {
	c.stopPeeking()
	c.busy = false
}

// peek reads ahead, past any commands that are already on their way, until the
// connection ends or the buffer is full.
func (c *Conn) peek() {
	defer func() { c.stopped <- struct{}{} }()
	for c.in.Buffered() < c.in.Size() {
		if _, err := c.in.Peek(c.in.Buffered() + 1); err != nil {
			if !c.stopping.Load() && !c.socket.hungUp.Load() {
				c.gone()
			}
			return
		}
	}
}

func (c *Conn) stopPeeking() {
	armed := c.armed
	if c.armed = false; !armed || c.timer.Stop() {
		return
	}
	// A deadline that cannot be set belongs to a closed socket, whose read has ended.
	c.stopping.Store(true)
	_ = c.SetReadDeadline(longAgo)
	<-c.stopped
	_ = c.SetReadDeadline(time.Time{})
	c.stopping.Store(false)
}
