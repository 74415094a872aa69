// Package examples has only the tests for the programs below it. Each program
// stands alone, so that it can be copied as it is.
package examples
