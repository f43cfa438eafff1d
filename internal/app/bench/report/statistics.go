package report

import (
	"math"
	"slices"
)

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	middle := (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
	return math.Round(middle*1e7) / 1e7 // drops the binary noise, and keeps half a nanosecond
}

// percentile returns the least of values that percent of them do not exceed.
func percentile(values []float64, percent int) float64 {
	return slices.Sorted(slices.Values(values))[(len(values)*percent+99)/100-1]
}

func perSecond(count int, milliseconds float64) float64 {
	return math.Round(1000 * float64(count) / milliseconds)
}

// chanceOfNoise returns the two-sided p-value for b being slower than a, or 1 if it
// is not slower. The frames of a round share its clock speed and its neighbours, so
// they count as one observation: this is a paired t-test on the logarithms of the
// rounds' medians. Pairing cancels whatever slowed both paths in a round.
func chanceOfNoise(a, b []float64) float64 {
	gaps := make([]float64, min(len(a), len(b)))
	n := float64(len(gaps))
	var mean, variance float64
	for i := range gaps {
		gaps[i] = math.Log(b[i] / a[i])
		mean += gaps[i] / n
	}
	if len(gaps) < 2 || mean <= 0 {
		return 1
	}
	for _, gap := range gaps {
		variance += (gap - mean) * (gap - mean) / (n - 1)
	}
	return studentTails(mean/math.Sqrt(variance/n), len(gaps)-1)
}

// studentTails returns the chance that Student's t is further from zero than t,
// from the finite series for whole degrees of freedom.
func studentTails(t float64, freedom int) float64 {
	angle := math.Atan(t / math.Sqrt(float64(freedom)))
	sin, cos := math.Sincos(angle)
	odd := freedom % 2
	sum, term := 0.0, math.Pow(cos, float64(odd))
	for power := odd; power < freedom; power += 2 {
		sum += term
		term *= cos * cos * float64(power+1) / float64(power+2)
	}
	if odd == 1 {
		return 1 - 2/math.Pi*(angle+sin*sum)
	}
	return 1 - sin*sum
}
