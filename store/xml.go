package store

import (
	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

// formatXML is how grammars are published: the documented format that other
// programs read, from which the .esp text comes back byte for byte.
const formatXML = "xml"

func toXML(source string) ([]byte, error) {
	return convert.ToXML(core.Text("grammar.esp", source), core.Options{})
}

func fromXML(document []byte) (string, error) {
	source, err := convert.ToESP(core.Text("grammar.xml", string(document)), core.Options{})
	return string(source), err
}
