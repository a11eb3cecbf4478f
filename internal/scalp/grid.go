package scalp

import "github.com/eegpipe/eegpipe/internal/chart/svg"

const (
	gridStep = 2.5 // pixels
	// gridSide reaches two nodes beyond the painted disc on every side, so that
	// each contour closes within the grid.
	gridSide = 63
)

// grid holds a value for each node of a square around the head, row by row.
type grid []float64

func newGrid() grid { return make(grid, gridSide*gridSide) }

func nodePoint(node int) svg.Point {
	const origin = centre - gridStep*(gridSide-1)/2
	return svg.Point{X: origin + gridStep*float64(node%gridSide), Y: origin + gridStep*float64(node/gridSide)}
}

// contours returns the outlines of the region in which the values exceed a
// level, by marching squares. No node on the grid's edge may exceed it.
func (g grid) contours(level float64) [][]svg.Point {
	// An edge is 2·node for the one to the node's right, and 2·node+1 for the one
	// below it. next leads from edge to edge along a contour; edge 0 is on none.
	next := make([]int32, 2*len(g))
	for node := range len(g) - gridSide - 1 {
		// Clockwise from the top left, side k leads from corner k to corner k+1.
		above := [4]bool{g[node] > level, g[node+1] > level, g[node+gridSide+1] > level, g[node+gridSide] > level}
		if above[0] == above[1] && above[1] == above[2] && above[2] == above[3] {
			continue
		}
		sides := [4]int{2 * node, 2*(node+1) + 1, 2 * (node + gridSide), 2*node + 1}
		for in := range sides {
			if above[in] || !above[(in+1)%4] {
				continue
			}
			out := (in + 1) % 4
			for above[(out+1)%4] {
				out = (out + 1) % 4
			}
			next[sides[in]] = int32(sides[out])
		}
	}

	var outlines [][]svg.Point
	for start := range next {
		var outline []svg.Point
		for edge := start; next[edge] != 0; {
			outline = append(outline, g.crossing(edge, level))
			edge, next[edge] = int(next[edge]), 0
		}
		if outline != nil {
			outlines = append(outlines, simplify(append(outline, outline[0])))
		}
	}
	return outlines
}

// crossing returns the point of an edge at which the values pass the level.
func (g grid) crossing(edge int, level float64) svg.Point {
	node := edge / 2
	p := nodePoint(node)
	if edge%2 == 0 {
		p.X += gridStep * (level - g[node]) / (g[node+1] - g[node])
	} else {
		p.Y += gridStep * (level - g[node]) / (g[node+gridSide] - g[node])
	}
	return p
}

// simplify drops the points of a line that change it by less than can be seen,
// by the method of Douglas and Peucker. It also drops the last point.
func simplify(line []svg.Point) []svg.Point {
	const tolerance = 0.08 // pixels
	first, last := line[0], line[len(line)-1]
	dx, dy := last.X-first.X, last.Y-first.Y
	split, worst := 0, tolerance*tolerance
	for i, p := range line[:len(line)-1] {
		x, y := p.X-first.X, p.Y-first.Y
		squared := x*x + y*y
		if length := dx*dx + dy*dy; length > 0 {
			squared = (x*dy - y*dx) * (x*dy - y*dx) / length
		}
		if squared > worst {
			split, worst = i, squared
		}
	}
	if split == 0 {
		return []svg.Point{first}
	}
	return append(simplify(line[:split+1]), simplify(line[split:])...)
}
