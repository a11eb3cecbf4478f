package modelorder

import "gonum.org/v1/gonum/floats"

// Method names a way to arrive at a rank.
type Method string

// The six estimators, then the ways on that the paper offers when one finds
// nothing; LaRGEPF is one of those too.
const (
	LaRGE   Method = "large"
	LaRGEPF Method = "large-pf"
	AIC     Method = "aic"
	MDL     Method = "mdl"
	NDAIC   Method = "nd-aic"
	NDMDL   Method = "nd-mdl"

	One      Method = "one"       // rank 1
	MaxPESDR Method = "max-pesdr" // the index of the largest PESDR
)

// By returns the rank that a method gives, or 0 when it gives none or is unknown.
func (o Order) By(method Method) int {
	switch method {
	case LaRGE:
		return o.LaRGE
	case LaRGEPF:
		return o.LaRGEPF
	case AIC:
		return o.AIC
	case MDL:
		return o.MDL
	case NDAIC:
		return o.NDAIC
	case NDMDL:
		return o.NDMDL
	case One:
		return 1
	case MaxPESDR:
		if o.Ceiling() > 0 {
			return floats.MaxIdx(o.PESDR[:o.Ceiling()]) + 1
		}
	}
	return 0
}

// Choose returns the rank from the first of the methods that gives one, and
// that method. When none does, it returns 1 and [One].
func (o Order) Choose(methods ...Method) (int, Method) {
	for _, method := range methods {
		if rank := o.By(method); rank > 0 {
			return rank, method
		}
	}
	return 1, One
}
