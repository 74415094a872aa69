package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"
)

// A console is standard output. Its methods escape what they are given, since
// most of it comes from requests; only raw does not.
type console struct {
	out              io.Writer
	terminal, colour bool
}

func newConsole(out *os.File) *console {
	info, err := out.Stat()
	terminal := err == nil && info.Mode()&os.ModeCharDevice != 0
	return &console{out: out, terminal: terminal, colour: terminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
}

func (c *console) line(format string, args ...any) {
	c.raw(escape(fmt.Sprintf(format, args...)) + "\n")
}

// verdict prints a line that starts with a word in green or red.
func (c *console) verdict(good bool, word, rest string) {
	word = escape(word)
	if c.colour {
		word = map[bool]string{true: "\x1b[32m", false: "\x1b[31m"}[good] + word + "\x1b[0m"
	}
	c.raw(strings.TrimRight(word+" "+escape(rest), " ") + "\n")
}

// body prints text indented, so that none of its lines can pass for ours.
func (c *console) body(text []byte) {
	const most = 4000
	for line := range strings.Lines(string(text[:min(len(text), most)])) {
		c.line("    %s", strings.TrimSuffix(line, "\n"))
	}
	if len(text) > most {
		c.line("    … and more")
	}
}

// table prints rows in columns.
func (c *console) table(rows ...[]string) {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			_, _ = io.WriteString(columns, escape(cell)+"\t")
		}
		_, _ = io.WriteString(columns, "\n")
	}
	_ = columns.Flush() // into memory
	for line := range strings.Lines(text.String()) {
		c.raw(strings.TrimRight(line, " \n") + "\n")
	}
}

// exact prints bytes that another program may read, and so escapes them only
// on a terminal.
func (c *console) exact(data []byte) {
	if !c.terminal {
		c.raw(string(data))
		return
	}
	for line := range strings.Lines(string(data)) {
		c.line("%s", strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))
	}
}

func (c *console) raw(text string) { _, _ = io.WriteString(c.out, text) }

// escape spells out whatever could move a cursor or reorder text.
func escape(text string) string {
	var safe strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if piece := text[:size]; unicode.IsGraphic(r) && utf8.ValidString(piece) {
			safe.WriteString(piece)
		} else {
			safe.WriteString(strings.Trim(strconv.Quote(piece), `"`))
		}
		text = text[size:]
	}
	return safe.String()
}
