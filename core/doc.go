// Package core verifies webhooks, and decides every reply to them.
//
// Most programs start with an adapter instead: nethttp, ginmw, fibermw or
// chimw, with a sender from package provider. They come here for the [Option]
// functions and the [Event]. Use [New] and [Verifier.Verify] to check a request
// without any router, and [Verifier.Serve] to write an adapter for another one.
//
// Two promises settle every open question, in this order. Nothing
// unauthenticated reaches a handler looking authenticated. No genuine event is
// lost: when in doubt, the sender is made to retry, or the handler runs twice.
//
// No error, log line or formatted value from this package holds a secret, a
// token header or an expected signature.
package core
