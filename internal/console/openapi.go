package console

import (
	"cmp"
	"net/http"
	"path"
	"reflect"
	"regexp"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
)

// The parts of OpenAPI 3.0 that the description uses.
type (
	description struct {
		OpenAPI    string                          `json:"openapi"`
		Info       map[string]string               `json:"info"`
		Paths      map[string]map[string]operation `json:"paths"`
		Components components                      `json:"components"`
	}
	components struct {
		Schemas         schemas                      `json:"schemas"`
		SecuritySchemes map[string]map[string]string `json:"securitySchemes"`
	}
	operation struct {
		Summary     string                `json:"summary"`
		Description string                `json:"description"`
		Security    []map[string][]string `json:"security"`
		Parameters  []parameter           `json:"parameters,omitempty"`
		RequestBody *payload              `json:"requestBody,omitempty"`
		Responses   map[string]payload    `json:"responses"`
	}
	parameter struct {
		Name     string  `json:"name"`
		In       string  `json:"in"`
		Required bool    `json:"required,omitempty"`
		Schema   *schema `json:"schema"`
	}
	payload struct {
		Description string                        `json:"description"`
		Content     map[string]map[string]*schema `json:"content"`
	}
	schema struct {
		Ref         string    `json:"$ref,omitempty"`
		Type        string    `json:"type,omitempty"`
		Format      string    `json:"format,omitempty"`
		Description string    `json:"description,omitempty"`
		Nullable    bool      `json:"nullable,omitempty"`
		Items       *schema   `json:"items,omitempty"`
		AllOf       []*schema `json:"allOf,omitempty"`
		OneOf       []*schema `json:"oneOf,omitempty"`
		Properties  schemas   `json:"properties,omitempty"`
		Required    []string  `json:"required,omitempty"`
	}
	schemas map[string]*schema
)

var (
	pathParameter = regexp.MustCompile(`\{(\w+)\}`)
	whoMay        = [...]string{
		anyone: "Open to all.", anySession: "Needs any token.", itsSession: "Needs the operator's token, or this session's.", operator: "Needs the operator's token.",
	}
)

// describe serves the OpenAPI description, which is made from the routes and their Go types.
func (c *desk) describe() endpoint {
	return endpoint{mediaType: "application/json", Handler: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		d := description{
			OpenAPI: "3.0.3", Info: map[string]string{"title": "Floorgate", "version": "1"}, Paths: map[string]map[string]operation{},
			Components: components{schemas{}, map[string]map[string]string{"token": {"type": "http", "scheme": "bearer"}}},
		}
		for _, r := range c.table() {
			method, path, _ := strings.Cut(r.pattern, " ")
			if d.Paths[path] == nil {
				d.Paths[path] = map[string]operation{}
			}
			d.Paths[path][strings.ToLower(method)] = d.Components.Schemas.operation(&r)
		}
		writeJSON(w, http.StatusOK, d)
	})}
}

func (all schemas) operation(r *route) operation {
	o := operation{
		Summary: r.summary, Description: whoMay[r.needs], Security: []map[string][]string{{"token": {}}},
		Responses: map[string]payload{
			"200":     all.payload("The answer", r.answers, r.mediaType),
			"default": all.payload("Why the request failed", reflect.TypeFor[failure](), ""),
		},
	}
	if r.needs == anyone {
		o.Security = append(o.Security, map[string][]string{})
	}
	if r.takes != nil || r.isUpload {
		o.RequestBody = new(all.payload("The request", r.takes, ""))
	}
	for _, name := range pathParameter.FindAllStringSubmatch(r.pattern, -1) {
		o.Parameters = append(o.Parameters, parameter{name[1], "path", true, &schema{Type: "string"}})
	}
	for _, name := range r.query {
		p := parameter{name, "query", false, &schema{Type: "string"}}
		if name == "watch" {
			p.Required, p.Schema = true, &schema{Type: "array", Items: p.Schema}
		}
		o.Parameters = append(o.Parameters, p)
	}
	return o
}

func (all schemas) payload(about string, t reflect.Type, mediaType string) payload {
	if t != nil {
		return payload{about, map[string]map[string]*schema{"application/json": {"schema": all.of(t)}}}
	}
	return payload{about, map[string]map[string]*schema{cmp.Or(mediaType, "application/octet-stream"): {}}}
}

func (all schemas) of(t reflect.Type) *schema {
	switch t {
	case reflect.TypeFor[engine.Price](), reflect.TypeFor[dollars]():
		return &schema{Type: "string", Format: "decimal"}
	case reflect.TypeFor[time.Time]():
		return &schema{Type: "string", Format: "date-time"}
	case reflect.TypeFor[typedShares]():
		return &schema{OneOf: []*schema{{Type: "integer"}, {Type: "string"}}}
	}
	switch t.Kind() {
	case reflect.Pointer:
		return all.of(t.Elem())
	case reflect.Slice:
		return &schema{Type: "array", Items: all.of(t.Elem()), Nullable: true}
	case reflect.String:
		return &schema{Type: "string"}
	case reflect.Bool:
		return &schema{Type: "boolean"}
	case reflect.Struct:
		return all.object(t)
	default:
		return &schema{Type: "integer", Format: "int64"}
	}
}

func (all schemas) object(t reflect.Type) *schema {
	object := &schema{Type: "object", Properties: schemas{}}
	for _, f := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if name == "" || name == "-" {
			continue
		}
		field := all.of(f.Type)
		if doc := f.Tag.Get("doc"); doc != "" && field.Ref != "" {
			field = &schema{Description: doc, AllOf: []*schema{field}}
		} else {
			field.Description = doc
		}
		if object.Properties[name] = field; options == "" {
			object.Required = append(object.Required, name)
		}
	}
	if t.Name() == "" {
		return object
	}
	name := strings.TrimSuffix(strings.ToUpper(t.Name()[:1])+t.Name()[1:], "View")
	if pkg := path.Base(t.PkgPath()); pkg != "console" { // history has a Fill too
		name = strings.ToUpper(pkg[:1]) + pkg[1:] + name
	}
	all[name] = object
	return &schema{Ref: "#/components/schemas/" + name}
}
