package vk

import (
	"image"

	"vkview/internal/base/reinterpret"
	"vkview/scene"
	"vkview/vk/internal/api"
)

// The sky, lines and the overlay.

func (r *Renderer) drawSky(v *view) error {
	sky := v.stage.Sky
	if sky == nil {
		return nil
	}
	if err := r.bindTexture(r.scenery.sky.descriptor); err != nil {
		return err
	}
	// At the far plane, the depth test lets it through only where nothing was drawn.
	raster := api.Raster{Topology: api.TriangleList, DepthTest: true}
	return r.drawPlain(skyProgram, features{toneMap: bit(sky.hdr && v.stage.ToneMap), orthographic: bit(v.orthographic)}, raster, nil, 0, 3)
}

func (r *Renderer) drawLines(lines []LineVertex) error {
	if len(lines) == 0 {
		return nil
	}
	if err := r.bindTexture(r.white); err != nil {
		return err
	}
	return r.drawPlain(lineProgram, features{}, api.Raster{Topology: api.LineList, DepthTest: true, Blend: true}, reinterpret.Bytes(lines), 0, len(lines))
}

func (r *Renderer) drawOverlay(overlay *Overlay) error {
	if len(overlay.Vertices) == 0 {
		return nil
	}
	atlas := r.white
	if overlay.Atlas != nil {
		atlas = r.scenery.atlas.descriptor
	}
	if err := r.bindTexture(atlas); err != nil {
		return err
	}
	r.slot.SetViewport(image.Rectangle{Max: r.picture.size})
	// Panels come first and cover the most, and on a software device blending is much of their cost.
	opaque := overlay.opaqueStart()
	for i, vertices := range [...][]OverlayVertex{overlay.Vertices[:opaque], overlay.Vertices[opaque:]} {
		if len(vertices) == 0 {
			continue
		}
		alpha := [...]scene.AlphaMode{scene.Opaque, scene.Blend}[i]
		if err := r.drawPlain(overlayProgram, features{alpha: uint32(alpha)}, api.Raster{Topology: api.TriangleList, Blend: i > 0}, reinterpret.Bytes(vertices), 0, len(vertices)); err != nil {
			return err
		}
	}
	return nil
}

// opaqueStart counts the vertices of the first triangles, as far as they hide all that is behind them.
func (o *Overlay) opaqueStart() int {
	uv := o.Vertices[0].UV
	if atlas := o.Atlas; atlas != nil {
		// The four texels that filtering reads.
		x, y := int(uv[0]*float32(atlas.Rect.Dx())-0.5), int(uv[1]*float32(atlas.Rect.Dy())-0.5)
		for i := range 4 {
			if atlas.AlphaAt(atlas.Rect.Min.X+x+i%2, atlas.Rect.Min.Y+y+i/2).A != 0xff {
				return 0
			}
		}
	}
	for i, v := range o.Vertices {
		if v.Color.A != 0xff || v.UV != uv {
			return i - i%3
		}
	}
	return len(o.Vertices)
}

// bindTexture binds one texture where a material's would be.
func (r *Renderer) bindTexture(texture api.Descriptor) error {
	unread, err := r.slot.data.take(rowBytes, r.gpu.limits.UniformAlignment)
	if err != nil {
		return err
	}
	return r.useSet(api.Graphics, materialSet, unread.descriptor(), texture)
}

// drawPlain draws vertices that are written afresh each frame, or that the shader makes up.
func (r *Renderer) drawPlain(shaders program, constants features, raster api.Raster, vertices []byte, first, count int) error {
	if err := r.usePipeline(&pipelineKey{shaders, constants, raster, r.picture.attachments}); err != nil {
		return err
	}
	if vertices != nil {
		written, err := r.slot.data.write(vertices, 4)
		if err != nil {
			return err
		}
		r.slot.BindVertexBuffer(0, written.buffer, written.offset)
	}
	r.slot.Draw(first, count, 1)
	r.slot.stats.Draws++
	return nil
}
