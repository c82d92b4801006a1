package engine_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

func TestEveryConstantOfEveryEnumerationPrintsAsAName(t *testing.T) {
	printers := map[string]func(uint8) string{
		"Side": printer[engine.Side], "Role": printer[engine.Role], "TimeInForce": printer[engine.TimeInForce], "Kind": printer[engine.Kind],
		"EventKind": printer[engine.EventKind], "Liquidity": printer[engine.Liquidity], "Reason": printer[engine.Reason], "Phase": printer[engine.Phase],
		"Occasion": printer[engine.Occasion], "Limiter": printer[engine.Limiter], "Tier": printer[engine.Tier], "Exclusion": printer[engine.Exclusion],
		"CCSOutcome": printer[engine.CCSOutcome], "SelfTrade": printer[engine.SelfTrade], "Allocation": printer[engine.Allocation],
	}
	files, _ := filepath.Glob("*.go")
	seen := 0
	for _, file := range files {
		source, err := parser.ParseFile(token.NewFileSet(), file, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, declaration := range source.Decls {
			kind, first, count := enumeration(declaration)
			if kind == "" || strings.HasSuffix(file, "_test.go") {
				continue
			}
			if seen++; printers[kind] == nil {
				t.Fatalf("this test does not know %s", kind)
			}
			for value := first; value <= first+count; value++ { // and one too many
				if text := printers[kind](value); (text == fmt.Sprintf("engine.%s(%d)", kind, value)) != (value == first+count) || strings.Trim(text, "0123456789") == "" {
					t.Errorf("%s %d prints as %q", kind, value, text)
				}
			}
		}
	}
	if seen != len(printers) {
		t.Errorf("%d enumerations were found, of %d", seen, len(printers))
	}
}

func printer[T ~uint8](value uint8) string { return fmt.Sprint(T(value)) }

// enumeration returns the exported type of a block of constants that counts from iota or iota+1.
func enumeration(d ast.Decl) (kind string, first, count uint8) {
	block, ok := d.(*ast.GenDecl)
	if !ok || block.Tok != token.CONST || len(block.Specs) < 2 || block.Specs[1].(*ast.ValueSpec).Values != nil {
		return "", 0, 0
	}
	head := block.Specs[0].(*ast.ValueSpec)
	name, ok := head.Type.(*ast.Ident)
	if !ok || !name.IsExported() {
		return "", 0, 0
	}
	if _, isSum := head.Values[0].(*ast.BinaryExpr); isSum {
		first = 1
	}
	return name.Name, first, uint8(len(block.Specs))
}
