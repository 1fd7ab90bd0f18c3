package spec

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/param"
)

const (
	figuresKey  = "figures"
	mostFigures = 100
)

// The keys of a figure that name columns, keys or values of the sweep, and so are checked against it.
const (
	metricKey   = "metric"
	againstKey  = "against"
	relativeKey = "relative"
	seriesKey   = "series"
	onlyKey     = "only"
	orderKey    = "order"
	labelsKey   = "labels"
)

// FigureKey is one key of an entry of figures.
type FigureKey struct {
	param.Spec
	// Shape is that of its value. Where it is a list, one scalar will do.
	Shape yamlnode.Kind
}

// FigureKeys lists the keys of a named figure.
func FigureKeys() []FigureKey {
	key := func(name string, shape yamlnode.Kind, kind param.Kind, help string) FigureKey {
		return FigureKey{param.Spec{Name: name, Kind: kind, Help: help}, shape}
	}
	keys := []FigureKey{
		{param.Spec{Name: metricKey, Kind: param.Text, Default: "throughput", Help: "numeric column of results.csv to put on the y axis"}, yamlnode.Scalar},
		key(againstKey, yamlnode.Scalar, param.Text, "swept key to put on the x axis; must be given. Values that are not numbers or times give bars"),
		{param.Spec{Name: relativeKey, Kind: param.Switch, Default: "false", Help: "draw the ratio to the baseline"}, yamlnode.Scalar},
		{param.Spec{Name: "scale", Kind: param.Number, Default: "1", Min: 1e-12, Max: 1e12, Help: "factor for the metric, such as 1000 for milliseconds"}, yamlnode.Scalar},
		key(seriesKey, yamlnode.List, param.Text, "swept keys whose values are the curves; by default the manager and load control, or else the next swept key. Other keys get panels"),
		key(onlyKey, yamlnode.Map, param.Text, "for a swept key, the value or values to draw"),
		key(orderKey, yamlnode.List, param.Text, "values whose curves, bars or panels come first, in this order"),
		key(labelsKey, yamlnode.Map, param.Text, "for a value, the words to show in its place"),
		key("title", yamlnode.Scalar, param.Text, "words above the figure; by default none"),
	}
	for _, axis := range []string{"x", "y"} {
		keys = append(keys,
			key(axis+"_label", yamlnode.Scalar, param.Text, "words beside the "+axis+" axis"),
			key(axis+"_log", yamlnode.Scalar, param.Switch, "make the "+axis+" axis logarithmic"),
			key(axis+"_min", yamlnode.Scalar, param.Text, "low end of the "+axis+" axis"),
			key(axis+"_max", yamlnode.Scalar, param.Text, "high end of the "+axis+" axis"))
	}
	return keys
}

// figure is an entry of figures, as far as it can be checked without the runs.
type figure struct {
	node   *yamlnode.Node
	values param.Values
	fields map[string]*yamlnode.Node
}

// isWholeInFigure is true for the maps of a figure, which are replaced whole: their keys are the user's, and may hold dots.
func isWholeInFigure(path []string) bool { return len(path) == 3 && dotted(path[:1]) == figuresKey }

func readFigures(list *yamlnode.Node) ([]figure, error) {
	if list == nil || list.Kind == yamlnode.Empty {
		return nil, nil
	}
	if list.Kind != yamlnode.Map {
		return nil, list.Errorf("takes a name for each figure, as in figures: {speed: {metric: throughput, against: workload.ncq}}")
	}
	if len(list.Children) > mostFigures {
		return nil, list.Errorf("has %d entries, over the limit of %d", len(list.Children), mostFigures)
	}
	var figures []figure
	owners := map[string]*yamlnode.Node{}
	for _, node := range list.Children {
		file := output.FigureName(node.Key)
		if owner := owners[strings.ToLower(file)]; owner != nil { // some file systems ignore case
			return nil, node.Errorf("would be saved as %s, like the figure %q; name them differently", file, owner.Key)
		}
		owners[strings.ToLower(file)] = node
		f, err := readFigure(node)
		if err != nil {
			return nil, err
		}
		figures = append(figures, f)
	}
	return figures, nil
}

func readFigure(node *yamlnode.Node) (figure, error) {
	var scalars []param.Spec
	var others, names []string
	for _, key := range FigureKeys() {
		names = append(names, key.Name)
		if key.Shape == yamlnode.Scalar {
			scalars = append(scalars, key.Spec)
		} else {
			others = append(others, key.Name)
		}
	}
	for _, child := range node.Children {
		if node.Kind == yamlnode.Map && !slices.Contains(names, strings.ToLower(child.Key)) {
			return figure{}, child.Errorf("unknown key; %s", choices(child.Key, names))
		}
	}
	values, fields, err := node.Settings(scalars, others...)
	return figure{node, values, fields}, err
}

func figureSchema() *schema {
	word := &schema{Type: types("string", "number", "boolean")}
	words := []*schema{word, {Type: types("array"), MinItems: 1, Items: word}}
	one := closed()
	for _, key := range FigureKeys() {
		own := &schema{Description: key.Help}
		switch key.Shape {
		case yamlnode.List:
			own.AnyOf = words
		case yamlnode.Map:
			own.Type = types("object")
		default:
			own.AnyOf = valueSchemas(Key{Spec: key.Spec})
		}
		one.Properties[key.Name] = own
	}
	return &schema{Description: "figures to draw, by the names of their files", Type: types("object", "null"), Patterns: map[string]*schema{"": one}}
}
