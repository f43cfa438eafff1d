package vk

import (
	"vkview/scene"
	"vkview/vk/internal/api"
)

// surfacePart says which of a surface's fragments a draw is for.
type surfacePart int

const (
	wholeSurface surfacePart = iota
	solidPart                // where a blended surface's alpha is 1
	clearPart                // the rest of it
)

var topologies = [...]api.Topology{scene.Triangles: api.TriangleList, scene.Lines: api.LineList, scene.Points: api.PointList}

// meshKey chooses the pipeline for an item.
func (r *Renderer) meshKey(p *pass, it *item, l look, part surfacePart, deformed uint32) pipelineKey {
	v := p.view
	key := pipelineKey{features: r.deformFeatures(it), raster: rasterOf(&v.style, it, l), images: p.writes.attachments}
	f, raster := &key.features, &key.raster
	if deformed != deformItself {
		f.deformed, f.morphed, f.dualQuaternion = deformed, 0, 0
		if v.style.Shading != Weights {
			f.influences = 0
		}
	}
	f.points = bit(raster.Topology == api.PointList)
	f.addPaint(it, l)
	key.setAlpha(p, it, l, part)
	if p.output == colors {
		key.setShading(p, l)
	} else {
		f.shading, raster.Cull = uint32(shadow), api.CullNone
		raster.DepthTest, raster.DepthWrite = p.output == depths, p.output == depths
		// Only alpha matters to a shadow.
		f.maps, f.moreUVs, f.uvSets = [scene.SlotCount]uint32{scene.BaseColorSlot: f.maps[scene.BaseColorSlot]}, 0, f.uvSets&1
		if f.alpha == uint32(scene.Opaque) {
			f.maps[scene.BaseColorSlot], f.uvSets, f.colors = 0, 0, 0
		}
	}
	key.program = f.program(p.output)
	return key
}

func rasterOf(style *Style, it *item, l look) api.Raster {
	raster := api.Raster{Topology: topologies[it.primitive.Topology], Clockwise: it.mirrored, DepthTest: true, DepthWrite: true}
	if style.Fill == Points {
		raster.Topology = api.PointList
	}
	if raster.Topology == api.TriangleList {
		raster.Wireframe = style.Fill == Wireframe
		if !l.DoubleSided && !style.BackFaces {
			raster.Cull = api.CullBack
		}
	}
	return raster
}

// addPaint says which textures, UV sets and colours there are to read.
func (f *features) addPaint(it *item, l look) {
	f.maps, f.mapCount, f.moreUVs = l.maps, uint32(max(len(l.textures), 1)), uint32(l.morePairs())
	for i, set := range l.uvSets[:min(len(l.uvSets), 2)] {
		f.uvSets |= bit(it.primitive.TexCoords[set] != nil) << i
	}
	if l.MToon {
		f.colors = 0 // as its specification says
	}
}

func (k *pipelineKey) setAlpha(p *pass, it *item, l look, part surfacePart) {
	alpha := &k.features.alpha
	switch {
	case l.Alpha == scene.Mask:
		*alpha = uint32(scene.Mask)
	case p.output == silhouettes && l.Transmission > 0:
		*alpha, k.raster.Blend = uint32(scene.Blend), true
	case !it.seeThrough(l.Material):
	case p.output == depths:
		*alpha = alphaHalf
	case part == solidPart:
		*alpha = alphaSolidPart
	default:
		*alpha, k.raster.Blend, k.raster.DepthWrite = uint32(scene.Blend), true, l.Toon.WritesDepth
		if part == clearPart && l.BaseColor[3] >= solidAlpha {
			*alpha = alphaClearPart
		}
	}
}

func (k *pipelineKey) setShading(p *pass, l look) {
	v, f, triangles := p.view, &k.features, k.raster.Topology == api.TriangleList
	shading := v.style.Shading
	switch {
	case !v.style.lit():
	case l.Unlit && !l.MToon:
		shading = Unlit
	case f.normals == 0 && (!triangles || k.raster.Wireframe):
		shading, f.glows = Unlit, bit(glows(l.Material)) // glTF asks for the base colour plus the emission
	default:
		f.modelLights, f.shadowed, f.toneMap = bit(v.block.lightCount > 0), bit(v.selfShadows), bit(shading == PBR && v.stage.ToneMap)
		f.addLighting(l.Material, shading)
		if f.transmission != 0 {
			f.mapCount = uint32(len(l.textures)) + 1
		}
	}
	f.shading, f.fog = uint32(shading), bit(v.stage.Fog.Density > 0 && shading <= Unlit)
	f.orthographic, f.backFaces = bit(v.orthographic), bit(triangles && k.raster.Cull == api.CullNone)
}

// program returns the smallest shaders that have the features.
func (f *features) program(makes output) program {
	switch {
	case makes == depths && f.alpha == uint32(scene.Opaque):
		return depthProgram
	case makes == depths:
		return cutoutProgram
	case makes == silhouettes && f.alpha == uint32(scene.Opaque) && f.points == 0:
		return silhouetteProgram
	case f.moreUVs > 0:
		return wideProgram
	case f.layers != layers{}:
		return meshProgram
	case f.tangents != 0 && f.maps[scene.NormalSlot] != 0, f.colors != 0, f.points != 0, f.shading == uint32(Weights):
		return plainProgram
	}
	return leanProgram
}
