package protocol

// The socket limits the size of a message. The limits here hold for every field, so a new one has
// them too. A string that may fill the message, such as a grammar or a row, says so by the tag limit:"message".

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

const (
	// MaxValues is the usual limit on the values in a body, counting those in its lists and maps.
	// Each may take many times more memory than its JSON does.
	MaxValues = 100_000

	maxString = 16 << 10 // bytes
)

// Decode reads the body of a message from a page. An empty one is the zero Body.
func Decode[Body any](data json.RawMessage, maxValues int) (body Body, err error) {
	if len(data) == 0 {
		return body, nil
	}
	options := jsonv1.DefaultOptionsV1()
	if len(data) > maxValues { // or else it cannot hold so many
		options = jsonv2.JoinOptions(options, countingValues(maxValues))
	}
	if err := jsonv2.Unmarshal(data, &body, options); errors.Is(err, errTooMany) {
		return body, fmt.Errorf("it has more than the limit of %d values", maxValues)
	} else if err != nil {
		return body, err
	}
	return body, checkStrings(reflect.ValueOf(body), "it")
}

var errTooMany = errors.New("too many values")

func countingValues(limit int) jsonv2.Options {
	values := 0
	return jsonv2.JoinOptions(jsonv1.ReportErrorsWithLegacySemantics(false), // which would go on after the error
		jsonv2.WithUnmarshalers(jsonv2.UnmarshalFromFunc(func(*jsontext.Decoder, any) error {
			if values++; values > limit {
				return errTooMany
			}
			return errors.ErrUnsupported // so that the value is decoded as usual
		})))
}

// checkStrings reports the first string in the field of a name that is too long.
func checkStrings(v reflect.Value, name string) (err error) {
	switch kind := v.Kind(); {
	case kind == reflect.String || v.Type() == reflect.TypeFor[json.RawMessage]():
		if v.Len() > maxString {
			return fmt.Errorf("%s is longer than the limit of %d bytes", name, maxString)
		}
	case kind == reflect.Pointer && !v.IsNil():
		return checkStrings(v.Elem(), name)
	case kind == reflect.Slice:
		for i := 0; i < v.Len() && err == nil; i++ {
			err = checkStrings(v.Index(i), name)
		}
	case kind == reflect.Map:
		for entry := v.MapRange(); entry.Next() && err == nil; {
			err = cmp.Or(checkStrings(entry.Key(), name), checkStrings(entry.Value(), name))
		}
	case kind == reflect.Struct:
		for i := 0; i < v.NumField() && err == nil; i++ {
			if field := v.Type().Field(i); field.Tag.Get("limit") != "message" {
				key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
				err = checkStrings(v.Field(i), cmp.Or(key, name))
			}
		}
	}
	return err
}
