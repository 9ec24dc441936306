// Package chart draws line charts, sized for one column of a paper.
package chart

import (
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Chart is curves over one x axis.
type Chart struct {
	Title, XLabel, YLabel string
	Ticks                 []Tick // nil to have them chosen
	Series                []Series
	// Steps draws each value as holding until the next, over a logarithmic x axis.
	Steps bool
}

// A Tick labels a place on the x axis.
type Tick struct {
	At    float64
	Label string
}

// A Series is one curve.
type Series struct {
	Name   string
	Points []Point
}

// A Point has an error bar of Margin each way, if that is above zero.
type Point struct{ X, Y, Margin float64 }

// Len is the number of points.
func (s Series) Len() int { return len(s.Points) }

// XY returns a point.
func (s Series) XY(i int) (x, y float64) { return s.Points[i].X, s.Points[i].Y }

// YError returns a point's error bar.
func (s Series) YError(i int) (below, above float64) {
	if margin := s.Points[i].Margin; margin > 0 {
		return margin, margin
	}
	return 0, 0
}

// The colours are Okabe and Ito's, which stay apart for colour-blind readers; the
// markers keep the curves apart in grey.
var (
	colours = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}}
	markers = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
		draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.PlusGlyph{}}
)

const (
	width, height = 3.5 * vg.Inch, 2.4 * vg.Inch
	textSize      = 8
	legendTop     = 16 // below the title
)

// Write draws the chart as "svg" or "pdf".
func (c *Chart) Write(w io.Writer, kind string) error {
	p, legend := c.frame(), plot.NewLegend()
	legend.TextStyle.Font.Size, legend.ThumbnailWidth, legend.Top, legend.Left, legend.Padding = textSize, 14, true, true, 1.5
	if shrink := (height - legendTop - 2) / (vg.Length(len(c.Series)) * (textSize + legend.Padding)); shrink < 1 {
		legend.TextStyle.Font.Size, legend.Padding = shrink*textSize, shrink*legend.Padding
	}
	legendWidth := vg.Length(0)
	for i, s := range c.Series {
		thumbnails, err := c.add(p, s, i)
		if err != nil {
			return err
		}
		legend.Add(s.Name, thumbnails...)
		legendWidth = max(legendWidth, legend.TextStyle.Width(s.Name)+legend.ThumbnailWidth+10)
	}
	pad := max((p.Y.Max-p.Y.Min)/25, 0.01)
	p.Y.Min, p.Y.Max = p.Y.Min-pad, p.Y.Max+pad
	if c.Steps {
		p.X.Max = max(p.X.Max, 2*p.X.Min)
	} else {
		pad = math.Max((p.X.Max-p.X.Min)/25, 0.1)
		p.X.Min, p.X.Max = p.X.Min-pad, p.X.Max+pad
	}
	var canvas vg.CanvasWriterTo = &svgCanvas{Canvas: vgsvg.New(width, height)}
	if kind == "pdf" {
		canvas = vgpdf.New(width, height)
	}
	p.Title.Text = shorten(p.Title.Text, p.Title.TextStyle, width-legendWidth-2)
	// The legend stands beside the plot, where it can hide no curve.
	page := draw.New(canvas)
	p.Draw(draw.Crop(page, 2, -legendWidth, 2, -2))
	legend.Draw(draw.Crop(page, width-legendWidth+5, 0, 0, -legendTop))
	_, err := canvas.WriteTo(w)
	return err
}

// shorten takes the middle out of a text that is wider than room.
func shorten(text string, style draw.TextStyle, room vg.Length) string {
	runes := []rune(text)
	for keep := min(len(runes)/2, 60); style.Width(text) > room && keep > 0; keep-- {
		text = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return text
}

func (c *Chart) frame() *plot.Plot {
	p := plot.New()
	p.Title.Text = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, c.Title)
	p.X.Label.Text, p.Y.Label.Text, p.Title.TextStyle.Font.Size = c.XLabel, c.YLabel, textSize+1
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font.Size, axis.Tick.Label.Font.Size, axis.Tick.Length, axis.Padding = textSize, textSize, 3, 0
	}
	p.Y.Tick.Marker = plot.TickerFunc(roundTicks)
	if c.Steps {
		p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
	}
	if c.Ticks != nil {
		const mostLabels = 12
		var ticks plot.ConstantTicks
		for i, t := range c.Ticks {
			if (len(c.Ticks)-1-i)%((len(c.Ticks)+mostLabels-1)/mostLabels) == 0 {
				ticks = append(ticks, plot.Tick{Value: t.At, Label: t.Label})
			}
		}
		p.X.Tick.Marker = ticks
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{220}
	p.Add(grid)
	return p
}

// roundTicks marks up to eight multiples of 1, 2 or 5 times a power of ten. The
// library's own choice is often three, and misses zero.
func roundTicks(lo, hi float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/8)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (hi-lo)/step > 8 {
			step *= factor
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for n := 0.0; n <= 8; n++ {
		if at := (math.Ceil(lo/step) + n) * step; at <= hi {
			ticks = append(ticks, plot.Tick{Value: at, Label: strconv.FormatFloat(at, 'f', decimals, 64)})
		}
	}
	return ticks
}

func (c *Chart) add(p *plot.Plot, s Series, n int) ([]plot.Thumbnailer, error) {
	line, points, err := plotter.NewLinePoints(s)
	if err != nil {
		return nil, err
	}
	line.Color, line.Width = colours[n%len(colours)], 0.9
	p.Add(line)
	if c.Steps {
		line.StepStyle = plotter.PostStep
		return []plot.Thumbnailer{line}, nil
	}
	bars, err := plotter.NewYErrorBars(s)
	if err != nil {
		return nil, err
	}
	bars.Color, bars.Width, bars.CapWidth = line.Color, 0.4, 2.5
	points.Color, points.Shape, points.Radius = line.Color, markers[n%len(markers)], 1.9
	p.Add(bars, points)
	return []plot.Thumbnailer{line, points}, nil
}
