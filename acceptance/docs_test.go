package acceptance

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestEveryTestThatTheDocsNameExistsAndEveryPromiseNamesOne(t *testing.T) {
	t.Parallel()
	var tests, docs strings.Builder
	project := os.DirFS("..")
	check(t, fs.WalkDir(project, ".", func(path string, _ fs.DirEntry, err error) error {
		switch {
		case strings.HasSuffix(path, "_test.go"):
			tests.Write(must(fs.ReadFile(project, path)))
		case strings.HasPrefix(path, "docs/") && strings.HasSuffix(path, ".md"):
			docs.Write(must(fs.ReadFile(project, path)))
		case strings.HasSuffix(path, "node_modules") || path == ".git":
			return fs.SkipDir
		}
		return err
	}))
	for _, name := range regexp.MustCompile("`(Test[A-Z]\\w+)`").FindAllStringSubmatch(docs.String(), -1) {
		if !strings.Contains(tests.String(), "func "+name[1]+"(") {
			t.Errorf("the docs name %s, and there is no such test", name[1])
		}
	}
	promises, _, _ := strings.Cut(string(must(fs.ReadFile(project, "docs/operations.md"))), "## Access")
	_, promises, found := strings.Cut(promises, "## What is promised")
	if !found {
		t.Error("the promises have moved")
	}
	for line := range strings.Lines(promises) {
		if strings.HasPrefix(line, "| ") && !strings.HasPrefix(line, "| Promise") && !strings.Contains(line, "`Test") {
			t.Errorf("this promise names no test: %s", line)
		}
	}
}
