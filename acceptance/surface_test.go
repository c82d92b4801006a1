package acceptance

// A surface is a line for each thing that a program can depend on.

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

type surface []string

func (s *surface) add(format string, args ...any) { *s = append(*s, fmt.Sprintf(format, args...)) }

// surfaceOf describes a checkout, and the binary built from it.
func surfaceOf(t *testing.T, checkout, binary string) []string {
	var s surface
	p := newProcess(t, "")
	p.binary = binary
	s.addGoNames(checkout)
	s.addCommand(p, "")
	s.addKeys(checkout)
	s.addRoutes(t, checkout, p)
	return slices.Compact(slices.Sorted(slices.Values(s)))
}

func goTool(dir string, args ...string) []byte {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	return must(cmd.Output())
}

func (s *surface) addGoNames(checkout string) {
	var public []string
	exports := map[string]string{}
	for line := range strings.Lines(string(goTool(checkout, "list", "-export", "-deps", "-f", "{{.ImportPath}}|{{.Name}}|{{.DepOnly}}|{{.Export}}", "./..."))) {
		p := strings.Split(strings.TrimSpace(line), "|")
		if exports[p[0]] = p[3]; p[1] != "main" && p[2] == "false" && !strings.Contains(p[0], "/internal/") {
			public = append(public, p[0])
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range public {
		scope := must(compiled.Import(path)).Scope()
		for _, name := range scope.Names() {
			if o := scope.Lookup(name); o.Exported() {
				s.addGoName("go "+filepath.Base(path)+"."+name, o)
			}
		}
	}
}

func (s *surface) addGoName(name string, o types.Object) {
	switch o := o.(type) {
	case *types.Const:
		if s.add("%s const %s", name, spell(o.Type())); o.Name() != "RulesVersion" { // which is there to rise
			s.add("%s = %s", name, o.Val().ExactString())
		}
	case *types.TypeName:
		if fields, ok := o.Type().Underlying().(*types.Struct); ok {
			s.add("%s struct", name)
			for f := range fields.Fields() {
				if f.Exported() {
					s.add("%s.%s %s", name, f.Name(), spell(f.Type()))
				}
			}
		} else {
			s.add("%s type %s", name, spell(o.Type().Underlying()))
		}
		if types.Comparable(o.Type()) && o.Name() != "Book" && o.Pkg().Name() == "engine" {
			s.add("%s comparable", name)
		}
		for _, receiver := range []types.Type{o.Type(), types.NewPointer(o.Type())} {
			for m := range types.NewMethodSet(receiver).Methods() {
				if m.Obj().Exported() {
					s.add("go (%s).%s %s", spell(receiver), m.Obj().Name(), spell(m.Type()))
				}
			}
		}
	default:
		s.add("%s %s", name, spell(o.Type()))
	}
}

// spell writes a type without the names of its parameters, which may change.
func spell(t types.Type) string {
	if f, ok := t.(*types.Signature); ok {
		unnamed := func(list *types.Tuple) *types.Tuple {
			var vars []*types.Var
			for v := range list.Variables() {
				vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
			}
			return types.NewTuple(vars...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

var (
	flagInHelp    = regexp.MustCompile(`(?m)^  (-\w)?,? +(--[\w-]+)( \w)?`)
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z][\w-]*) `)
)

func (s *surface) addCommand(p *process, command string) {
	s.add("command gateway%s", command)
	help, flags, _ := strings.Cut(p.run(command+" --help", 0), "\nFlags:\n")
	for _, f := range flagInHelp.FindAllStringSubmatch(flags, -1) {
		value := map[bool]string{true: " VALUE"}[f[3] != ""]
		if s.add("flag gateway%s %s%s", command, f[2], value); f[1] != "" {
			s.add("flag gateway%s %s%s", command, f[1], value)
		}
	}
	_, commands, _ := strings.Cut(help, "\nAvailable Commands:\n")
	for _, c := range commandInHelp.FindAllStringSubmatch(commands, -1) {
		s.addCommand(p, command+" "+c[1])
	}
}

func sourcesOf(checkout, pkg string) []string {
	files := must(filepath.Glob(filepath.Join(checkout, pkg, "*.go")))
	return slices.DeleteFunc(files, func(file string) bool { return strings.HasSuffix(file, "_test.go") })
}

// addKeys follows the toml tags down from config's type "file".
func (s *surface) addKeys(checkout string) {
	tables := map[string]*ast.StructType{}
	for _, file := range sourcesOf(checkout, "config") {
		for node := range ast.Preorder(must(parser.ParseFile(token.NewFileSet(), file, nil, 0))) {
			if spec, ok := node.(*ast.TypeSpec); ok {
				tables[spec.Name.Name], _ = spec.Type.(*ast.StructType)
			}
		}
	}
	var add func(prefix string, table *ast.StructType)
	add = func(prefix string, table *ast.StructType) {
		for _, f := range table.Fields.List {
			if f.Tag != nil {
				key := prefix + reflect.StructTag(strings.Trim(f.Tag.Value, "`")).Get("toml")
				s.add("key %s", key)
				add(key+".", tables[strings.TrimLeft(types.ExprString(f.Type), "*[]")])
			}
		}
	}
	add("", tables["file"])
}

// tour calls every route of the demo, so that each answer has as many of its fields as it can.
var tour = [][2]string{
	{"POST /api/markets/{symbol}/stock", "/api/markets/XYZ/stock"},
	{"PUT /api/markets/{symbol}/quotes/{session}", `/api/markets/XYZ/quotes/AWAY1 {"bid":{"price":"19.90","shares":500},"offer":{"price":"20.20","shares":500}}`},
	{"POST /api/sessions/{session}/orders", `/api/sessions/FB1/orders {"symbol":"XYZ","cl_ord_id":"p1","terms":"buy 2000 @20.08 peg discretion=0.03 show=500"}`},
	{"POST /api/sessions/{session}/orders", `/api/sessions/CUST1/orders {"symbol":"XYZ","cl_ord_id":"s1","terms":"sell 300 @20.00"}`},
	{"POST /api/sessions/{session}/orders", `/api/sessions/CUST1/orders {"symbol":"XYZ","cl_ord_id":"t1","terms":"buy 300 @19.95 tracking"}`},
	{"PUT /api/sessions/{session}/orders/{clOrdID}", `/api/sessions/FB1/orders/p1 {"symbol":"XYZ","cl_ord_id":"p2","terms":"buy 1900 @20.08 peg discretion=0.03 show=500"}`},
	{"GET /api/sessions/{session}/orders", "/api/sessions/FB1/orders"},
	{"GET /api/markets/{symbol}", "/api/markets/XYZ"},
	{"GET /api/markets/{symbol}", "/api/markets/XYZ?depth=1"},
	{"GET /api/markets", "/api/markets"},
	{"GET /api/sessions/{session}/fills", "/api/sessions/FB1/fills"},
	{"GET /api/sessions/{session}/positions", "/api/sessions/FB1/positions"},
	{"GET /api/sessions/{session}/token", "/api/sessions/FB1/token"},
	{"DELETE /api/sessions/{session}/orders", "/api/sessions/FB2/orders?symbol=XYZ"},
	{"GET /api/clock", "/api/clock"},
	{"GET /api/stream", "/api/stream?watch=/api/backup"},
	{"GET /api/openapi.json", "/api/openapi.json"},
	{"DELETE /api/sessions/{session}/orders/{clOrdID}", "/api/sessions/FB1/orders/p2"},
	{"PUT /api/sessions/{session}/order-ids/{orderID}", `/api/sessions/CUST1/order-ids/LAST {"symbol":"XYZ","terms":"buy 200 @19.95 tracking"}`},
	{"DELETE /api/sessions/{session}/order-ids/{orderID}", "/api/sessions/CUST1/order-ids/LAST"},
	{"PUT /api/markets/{symbol}/halt", "/api/markets/XYZ/halt"},
	{"DELETE /api/markets/{symbol}/halt", "/api/markets/XYZ/halt"},
	{"PUT /api/sessions/{session}/block", "/api/sessions/CUST2/block"},
	{"DELETE /api/sessions/{session}/block", "/api/sessions/CUST2/block"},
	{"POST /api/sessions/{session}/reset", "/api/sessions/CUST2/reset"},
	{"PUT /api/markets/{symbol}/replay", "/api/markets/REPLAY/replay 9:30,20,20.05"},
	{"GET /api/markets/{symbol}/replay", "/api/markets/REPLAY/replay"},
	{"DELETE /api/markets/{symbol}/replay", "/api/markets/REPLAY/replay"},
	{"GET /api/certification", "/api/certification"},
	{"POST /api/certification", `/api/certification {"do":"skip"}`},
	{"POST /api/drills", `/api/drills {"do":"CUST2 hold"}`},
	{"POST /api/reload", "/api/reload"},
	{"GET /api/sessions/{session}/disputes", "/api/sessions/CUST1/disputes"},
	{"GET /api/sessions", "/api/sessions"},
	{"GET /api/refusals", "/api/refusals"},
	{"GET /api/sessions/{session}/messages", "/api/sessions/CUST1/messages"},
	{"GET /api/explain", "/api/explain?session=CUST1&cl_ord_id=s1"},
	{"GET /api/explain", "/api/explain?order_id=1"},
	{"GET /api/journal/{what}", "/api/journal/commands?format=jsonl&session=CUST1&date=2009-07-20"},
	{"GET /api/journal/{what}", "/api/journal/trades?format=jsonl&symbol=XYZ"},
	{"GET /api/journal/{what}", "/api/journal/scenario?symbol=XYZ"},
	{"GET /api/backup", "/api/backup"},
	{"GET /api/venue", "/api/venue"},
	{"GET /api/cluster", "/api/cluster"},
	{"GET /healthz", "/healthz"},
	{"GET /metrics", "/metrics"},
}

var (
	routeInSource = regexp.MustCompile(`"((?:GET|PUT|POST|DELETE) /[^" ]*)"`)
	metricInText  = regexp.MustCompile(`(?m)^# TYPE (floorgate_\w+ \w+)`)
)

// takeTheTour calls each route that a checkout has.
func takeTheTour(t *testing.T, checkout string, demo *process, visit func(route, request string, status int, answer string)) {
	demo.args = append(demo.args, "--clock", "2009-07-20T10:00")
	demo.start().logon("CUST1").order("refused buy 0 @20").expect("150=8")
	var routes []string
	for _, file := range sourcesOf(checkout, "internal/console") {
		for _, route := range routeInSource.FindAllStringSubmatch(string(must(os.ReadFile(file))), -1) {
			if routes = append(routes, route[1]); !slices.ContainsFunc(tour, func(stop [2]string) bool { return stop[0] == route[1] }) {
				t.Errorf("the tour does not call %s", route[1])
			}
		}
	}
	operator := demo.api("floorgate-demo")
	lastOrder := ""
	for _, stop := range tour {
		if !slices.Contains(routes, stop[0]) {
			continue
		}
		method, _, _ := strings.Cut(stop[0], " ")
		path, _, _ := strings.Cut(stop[1], " ")
		status := cmp.Or(map[string]int{"/api/reload": 422, "/api/certification": 404, "/api/stream?watch=/api/backup": 400}[path], 200) // the demo has neither a file nor a plan, and a stream has no end
		answer := operator.call(method+" "+strings.Replace(stop[1], "LAST", lastOrder, 1), status)
		if id := regexp.MustCompile(`"order_id":(\d+)`).FindStringSubmatch(answer); method == "POST" && id != nil {
			lastOrder = id[1]
		}
		visit(stop[0], stop[1], status, answer)
	}
}

func (s *surface) addRoutes(t *testing.T, checkout string, demo *process) {
	takeTheTour(t, checkout, demo, func(route, request string, _ int, answer string) {
		method, _, _ := strings.Cut(route, " ")
		path, _, _ := strings.Cut(request, " ")
		s.add("route %s %s", method, path)
		for _, metric := range metricInText.FindAllStringSubmatch(answer, -1) {
			s.add("metric %s", metric[1])
		}
		for values := json.NewDecoder(strings.NewReader(answer)); path != "/api/openapi.json"; {
			var value any
			if values.Decode(&value) != nil {
				break
			}
			s.addShape("answer "+method+" "+path+" ", value)
		}
	})
}

func (s *surface) addShape(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			s.addShape(path+"."+name, field)
		}
	case []any:
		for _, item := range value {
			s.addShape(path+"[]", item)
		}
	case nil:
	default:
		s.add("%s %T", path, value)
	}
}
