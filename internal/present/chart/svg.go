package chart

// A chart is laid out with the widths of Liberation Serif. A PDF carries that font, but
// an SVG is shown in whatever the viewer has. So each text in it states its width, to
// which the viewer fits any other font.

import (
	"bytes"
	"fmt"
	"io"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length // of the texts, in the order drawn
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

func (c *svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var plain, fitted bytes.Buffer
	if _, err := c.Canvas.WriteTo(&plain); err != nil {
		return 0, err
	}
	// A user's text is escaped, so this is found only in tags.
	parts := bytes.Split(plain.Bytes(), []byte("<text "))
	fitted.Write(parts[0])
	for i, part := range parts[1:] {
		fmt.Fprintf(&fitted, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, c.widths[i].Points())
		// Times has the same widths, for the viewers that fit no text.
		fitted.Write(bytes.Replace(part, []byte("Liberation Serif;"), []byte("Liberation Serif,Times New Roman,Times,serif;"), 1))
	}
	return fitted.WriteTo(w)
}
