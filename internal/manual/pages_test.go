package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var project = os.DirFS("../..")

// read returns the files whose names end in suffix.
func read(t *testing.T, suffix string) map[string]string {
	t.Helper()
	files := map[string]string{}
	require.NoError(t, fs.WalkDir(project, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, suffix) {
			return err
		}
		text, err := fs.ReadFile(project, name)
		files[name] = string(text)
		return err
	}))
	require.NotEmpty(t, files)
	return files
}

func TestPagesNameOnlyWhatExists(t *testing.T) {
	functions := map[string]bool{}
	for _, source := range read(t, ".go") {
		for _, found := range regexp.MustCompile(`(?m)^func (\w+)`).FindAllStringSubmatch(source, -1) {
			functions[found[1]] = true
		}
	}
	for name, text := range read(t, ".md") {
		for _, function := range regexp.MustCompile("(`Test|`Fuzz|`Benchmark|\\bWith)[A-Z]\\w+").FindAllString(text, -1) {
			assert.True(t, functions[strings.TrimPrefix(function, "`")], "%s names %s", name, function)
		}
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[)#]`).FindAllStringSubmatch(text, -1) {
			_, err := fs.Stat(project, path.Join(path.Dir(name), link[1]))
			assert.NoError(t, err, name)
		}
	}
}

func TestEveryReasonIsExplained(t *testing.T) {
	source, page := read(t, "core/errors.go")["core/errors.go"], read(t, "troubleshooting.md")["docs/troubleshooting.md"]
	reasons := regexp.MustCompile(`Reason = "(\w+)" +// (\d+)`).FindAllStringSubmatch(source, -1)
	require.NotEmpty(t, reasons)
	for _, reason := range reasons {
		assert.Contains(t, page, "| `"+reason[1]+"` | "+reason[2]+" |")
	}
}
