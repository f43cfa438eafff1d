package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestFloatAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 100_000 {
		word := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(16)-6), 'f', random.IntN(12), 64)
		want, _ := strconv.ParseFloat(word, 32)
		if got, err := Float([]byte(word)); err != nil || got != float32(want) {
			t.Fatalf("%s: got %v, %v", word, got, err)
		}
	}
}

func TestWhatIsNoNumber(t *testing.T) {
	for _, word := range []string{"", "-", ".", "-.", "1..2", "1,", "1,2,3", "--1", "1f", "inf", "-nan(ind)"} {
		if got, err := Float([]byte(word)); err == nil {
			t.Errorf("Float(%q) is %v", word, got)
		}
		if got, err := Int([]byte(word)); err == nil {
			t.Errorf("Int(%q) is %v", word, got)
		}
	}
}
