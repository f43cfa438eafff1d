package info

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"vkview/internal/fileio/text"
)

// short makes a name from the file fit for a column.
func short(name string) string { return clipped(name, 40) }

func clipped(s string, most int) string {
	letters := []rune(text.Printable(s))
	if len(letters) <= most {
		return string(letters)
	}
	// The middle goes, because exporters' names share their start.
	return string(letters[:most/2-1]) + "…" + string(letters[len(letters)-most/2:])
}

func quoted(name string) string { return `"` + short(name) + `"` }

// some joins the first few names.
func some(names []string, most int) string {
	shown := each(names[:min(len(names), most)], func(_ int, name *string) string { return short(*name) })
	if len(names) > most {
		return fmt.Sprintf("%s and %s more", strings.Join(shown, ", "), commas(len(names)-most))
	}
	return strings.Join(shown, ", ")
}

func commas(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func plural(n int, noun string) string {
	switch {
	case n == 1:
	case noun == "vertex":
		noun = "vertices"
	default:
		noun += "s"
	}
	return commas(n) + " " + noun
}

// figure gives three digits, or a whole number.
func figure(x float32) string {
	if size := math.Abs(float64(x)); size >= 100 && size < 1e9 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

func byteSize(n int64) string {
	size, units := float32(n), []string{"B", "KiB", "MiB", "GiB"}
	for ; size >= 1024 && len(units) > 1; units = units[1:] {
		size /= 1024
	}
	return figure(size) + " " + units[0]
}

// String gives both measures.
func (d Distance) String() string {
	if d.Share == 0 {
		return figure(d.Units)
	}
	return fmt.Sprintf("%s (%s%% of the model's size)", figure(d.Units), figure(100*d.Share))
}

func snakeCase(camelCase string) string {
	var words strings.Builder
	for _, letter := range camelCase {
		if unicode.IsUpper(letter) {
			words.WriteByte('_')
		}
		words.WriteRune(unicode.ToLower(letter))
	}
	return words.String()
}
