// Package manual has only tests, which keep the pages under docs true. To
// write the provider table anew:
//
//	go test ./internal/manual -update
package manual
