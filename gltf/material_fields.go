package gltf

import (
	"iter"
	"reflect"
	"strings"
)

// The material's types already say where its textures are and what its extensions are
// called, so this file asks them, and no list has to be kept in step.

// Textures yields each texture that the material uses, with its JSON pointer from the
// material, such as "extensions/KHR_materials_sheen/sheenColorTexture".
func (m *Material) Textures() iter.Seq2[string, *TextureInfo] {
	return func(yield func(string, *TextureInfo) bool) {
		for pointer, slot := range m.textureSlots() {
			if !yield(pointer, *slot) {
				return
			}
		}
	}
}

// textureSlots is Textures for callers that change the fields.
func (m *Material) textureSlots() iter.Seq2[string, **TextureInfo] {
	return func(yield func(string, **TextureInfo) bool) { findTextures(reflect.ValueOf(m).Elem(), "", yield) }
}

func findTextures(object reflect.Value, prefix string, yield func(string, **TextureInfo) bool) bool {
	for i := range object.NumField() {
		field := object.Field(i)
		inner := reflect.Indirect(field)
		if inner.Kind() != reflect.Struct {
			continue
		}
		pointer := prefix + jsonName(object.Type().Field(i))
		var more bool
		if slot, ok := field.Addr().Interface().(**TextureInfo); ok {
			more = yield(pointer, slot)
		} else {
			more = findTextures(inner, pointer+"/", yield)
		}
		if !more {
			return false
		}
	}
	return true
}

// Names lists the extensions that are present.
func (e *MaterialExtensions) Names() []string {
	var names []string
	for field, value := range reflect.ValueOf(e).Elem().Fields() {
		if !value.IsNil() {
			names = append(names, jsonName(field))
		}
	}
	return names
}

func jsonNames[T any]() []string {
	var names []string
	for field := range reflect.TypeFor[T]().Fields() {
		names = append(names, jsonName(field))
	}
	return names
}

func jsonName(field reflect.StructField) string {
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	return name
}
