// Package ctxkey names the event in routers' own contexts.
package ctxkey

// Event is a plain string because Gin's Context.Value finds no other kind of key.
const Event = "hookvet.event"
