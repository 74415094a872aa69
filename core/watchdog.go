package core

import (
	"sync"
	"time"
)

// A watchdog interrupts reads that take too long. All have the same limit, so
// they fall due in order and share one timer; a timer for each request would
// cost a third as much as its signature.
//
// It touches a connection's deadline only once time has run out. Setting that
// beforehand could lengthen the server's own.
type watchdog struct {
	limit time.Duration

	mu             sync.Mutex
	oldest, newest *watch
	armed          bool
}

// A watch is one read in the watchdog's list.
type watch struct {
	exchange     Exchange
	began        time.Time
	older, newer *watch
	interrupted  bool
}

func (d *watchdog) begin(x Exchange, now time.Time) *watch {
	w := &watch{exchange: x, began: now}
	d.mu.Lock()
	defer d.mu.Unlock()
	if w.older, d.newest = d.newest, w; w.older != nil {
		w.older.newer = w
	} else {
		d.oldest = w
	}
	if !d.armed {
		d.armed = true
		time.AfterFunc(d.limit, d.interruptOverdue)
	}
	return w
}

// end reports whether the read was interrupted. After it, it will not be.
func (d *watchdog) end(w *watch) (interrupted bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !w.interrupted {
		d.unlink(w)
	}
	return w.interrupted
}

func (d *watchdog) interruptOverdue() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for w := d.oldest; w != nil; w = d.oldest {
		if left := d.limit - time.Since(w.began); left > 0 {
			time.AfterFunc(left, d.interruptOverdue)
			return
		}
		d.unlink(w)
		w.interrupted = true
		w.exchange.Interrupt()
	}
	d.armed = false
}

func (d *watchdog) unlink(w *watch) {
	if w.older != nil {
		w.older.newer = w.newer
	} else {
		d.oldest = w.newer
	}
	if w.newer != nil {
		w.newer.older = w.older
	} else {
		d.newest = w.older
	}
}
