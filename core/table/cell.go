package table

// Cell is one field of a row.
type Cell struct {
	Text string
	JSON bool // Text is a JSON number, boolean, list or object, or is empty for null
}

var null = Cell{JSON: true}
