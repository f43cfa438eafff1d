package overlay

import (
	"image"
	"image/color"
	"math"

	"vkview/internal/app/stage"
	"vkview/internal/app/widgets"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

// Pick names one joint of one copy of an actor. The zero value is none.
type Pick struct {
	Actor       *stage.Actor
	Copy, Joint int // indexes into the actor's Instances and Joints
}

// Node returns the joint's node.
func (p Pick) Node() int { return p.Actor.Joints()[p.Joint].Node }

// World returns the joint's matrix.
func (p Pick) World() mgl.Affine { return p.Actor.Instances[p.Copy].World(p.Node()) }

// Name returns the joint's name, or its number if it has none.
func (p Pick) Name(c *widgets.Canvas) string {
	if name := p.Actor.NodeName(p.Node()); name != "" {
		return name
	}
	return c.Say("joint ").Int(p.Actor.Joints()[p.Joint].Number).String()
}

// palette is the colours of a bone's two sides.
type palette struct{ lit, shaded color.NRGBA }

var (
	outlineColor = color.NRGBA{0x0c, 0x10, 0x18, 0xff}
	plainBone    = palette{color.NRGBA{0x8f, 0xe3, 0xff, 0xff}, color.NRGBA{0x2f, 0x9c, 0xd8, 0xff}}
	hoveredBone  = palette{widgets.Bright, color.NRGBA{0xb8, 0xc6, 0xd6, 0xff}}
	selectedBone = palette{widgets.Amber, color.NRGBA{0xd9, 0x7c, 0x14, 0xff}}
	axisColors   = [3]color.NRGBA{{0xff, 0x5f, 0x66, 0xff}, {0x7d, 0xdc, 0x5a, 0xff}, {0x5c, 0x9d, 0xff, 0xff}}
)

// spot is where a point falls in the picture.
type spot struct {
	at      mgl.Vec2
	inFront bool
}

func (s spot) pixel() image.Point { return image.Pt(int(s.at[0]+0.5), int(s.at[1]+0.5)) }

// lens projects the world into a view.
type lens struct {
	x, y, w mgl.Vec4
	view    image.Rectangle
}

func newLens(camera scene.Camera, view image.Rectangle) lens {
	clip := camera.Clip(float32(view.Dx())/float32(view.Dy()), mgl.EmptyBox())
	w := clip.Row(3)
	inPixels := func(row mgl.Vec4, low, high int) mgl.Vec4 {
		return row.Mul(float32(high-low) / 2).Add(w.Mul(float32(low+high) / 2))
	}
	return lens{inPixels(clip.Row(0), view.Min.X, view.Max.X), inPixels(clip.Row(1), view.Min.Y, view.Max.Y), w, view}
}

func (l *lens) project(p mgl.Vec3) spot {
	const farOff = 1e6 // pixels; this also turns away NaN
	point := p.Vec4(1)
	w := l.w.Dot(point)
	x, y := l.x.Dot(point)/w, l.y.Dot(point)/w
	return spot{mgl.Vec2{x, y}, w > 0 && max(x, -x, y, -y) < farOff}
}

// projectJoints finds each joint of one copy, in a buffer that the next call reuses.
func (m *Marks) projectJoints(l *lens, a *stage.Actor, inst *scene.Instance) []spot {
	m.spots = resized(m.spots, len(a.Joints()))
	for i, joint := range a.Joints() {
		m.spots[i] = l.project(inst.World(joint.Node).Col(3))
	}
	return m.spots
}

func showsSkeleton(s *stage.Show, a *stage.Actor) bool {
	return s.State.Skeleton || len(a.Model.Parts) == 0
}

func (m *Marks) paintSkeletons(c *widgets.Canvas, s *stage.Show, camera scene.Camera) {
	total := 0
	for _, a := range s.Actors {
		if showsSkeleton(s, a) {
			total += len(a.Joints()) * len(a.Instances)
		}
	}
	if total == 0 && m.Selected.Actor == nil || c.Clip.Empty() {
		return
	}
	// A few thousand joints fill the picture. Of more, an even sample is drawn.
	const most = 10_000
	l, every, next := newLens(camera, c.Clip), total/most+1, 0
	for _, a := range s.Actors {
		for i := 0; showsSkeleton(s, a) && i < len(a.Instances); i++ {
			joints, spots := a.Joints(), m.projectJoints(&l, a, a.Instances[i])
			width := boneWidth(c, joints, spots)
			for j := next; j < len(joints); j += every {
				if parent := joints[j].Parent; parent >= 0 {
					paintBone(c, spots[parent], spots[j], width, plainBone)
				}
			}
			for ; next < len(joints); next += every {
				paintJoint(c, spots[next], min(max(int(width*0.6), 1), c.Px(3)), plainBone)
			}
			next -= len(joints)
		}
	}
	if m.Hovered.Actor != nil && m.Hovered != m.Selected {
		paintPicked(c, &l, m.Hovered, hoveredBone)
	}
	if m.Selected.Actor != nil {
		paintAxes(c, &l, m.Selected.World(), camera)
		paintPicked(c, &l, m.Selected, selectedBone)
	}
}

// boneWidth returns the most that bones spread on each side: less for a rig that is dense or far away.
func boneWidth(c *widgets.Canvas, joints []stage.Joint, spots []spot) float32 {
	var sum, count float32
	for i, joint := range joints {
		if joint.Parent >= 0 && spots[i].inFront && spots[joint.Parent].inFront {
			sum, count = sum+distance(spots[i].at, spots[joint.Parent].at), count+1
		}
	}
	widest := float32(c.Px(6))
	if count == 0 {
		return widest
	}
	return min(max(sum/count/4, 1), max(widest*min(300/count, 1), 1))
}

func distance(a, b mgl.Vec2) float32 {
	x, y := b[0]-a[0], b[1]-a[1]
	return float32(math.Sqrt(float64(x*x + y*y)))
}

func along(p, direction mgl.Vec2, by float32) mgl.Vec2 {
	return mgl.Vec2{p[0] + direction[0]*by, p[1] + direction[1]*by}
}

// heading returns the unit vectors along and across a line, and its length.
func heading(from, to mgl.Vec2) (forward, across mgl.Vec2, length float32) {
	length = distance(from, to)
	forward = mgl.Vec2{(to[0] - from[0]) / length, (to[1] - from[1]) / length}
	return forward, mgl.Vec2{forward[1], -forward[0]}, length
}

// paintBone draws a kite that points from a joint to its child.
func paintBone(c *widgets.Canvas, from, to spot, width float32, colors palette) {
	forward, across, length := heading(from.at, to.at)
	if !from.inFront || !to.inFront || length < 1 {
		return
	}
	width = min(max(length/10, 1), width)
	waist, edge := along(from.at, forward, min(length/5, 3*width)), float32(c.Px(1))
	for i, side := range [...]float32{1, -1} {
		if width > 1 {
			c.Triangle(along(from.at, forward, -edge), along(waist, across, side*(width+1.3*edge)), along(to.at, forward, 3*edge), outlineColor)
		}
		c.Triangle(from.at, along(waist, across, side*width), to.at, [...]color.NRGBA{colors.lit, colors.shaded}[i])
	}
}

func paintJoint(c *widgets.Canvas, joint spot, radius int, colors palette) {
	if !joint.inFront {
		return
	}
	if radius > 1 {
		c.Disc(joint.pixel(), radius+c.Px(1), outlineColor)
	}
	c.Disc(joint.pixel(), radius, colors.lit)
}

// paintPicked highlights a joint and the bones that it turns, and names it.
func paintPicked(c *widgets.Canvas, l *lens, pick Pick, colors palette) {
	const mostBones = 64
	joints, inst := pick.Actor.Joints(), pick.Actor.Instances[pick.Copy]
	at := l.project(pick.World().Col(3))
	for child, drawn := pick.Joint+1, 0; child < joints[pick.Joint].End && drawn < mostBones; child, drawn = joints[child].End, drawn+1 {
		paintBone(c, at, l.project(inst.World(joints[child].Node).Col(3)), float32(c.Px(6)), colors)
	}
	paintJoint(c, at, c.Px(4), colors)
	if at.inFront && at.pixel().In(l.view) {
		above := at.pixel().Sub(image.Pt(0, c.Px(70))) // clear of its axes
		if above.Y < l.view.Min.Y {
			above.Y += c.Px(116)
		}
		c.Tag(above, colors.lit, pick.Name(c))
	}
}

// paintAxes draws a joint's own X, Y and Z, at the same size however far away it is.
func paintAxes(c *widgets.Canvas, l *lens, world mgl.Affine, camera scene.Camera) {
	origin, halfHeight := world.Col(3), camera.HalfHeight
	if halfHeight == 0 {
		halfHeight = camera.Slope() * origin.Sub(camera.Position).Len()
	}
	from, reach := l.project(origin), 2*halfHeight*float32(c.Px(40))/float32(l.view.Dy())
	for axis, ink := range axisColors {
		to := l.project(origin.Add(world.Col(axis).Normalize().Mul(reach)))
		if _, across, length := heading(from.at, to.at); from.inFront && to.inFront && length >= 1 {
			half := float32(c.Px(2)) / 2
			c.Triangle(along(from.at, across, half), along(from.at, across, -half), along(to.at, across, half), ink)
			c.Triangle(along(to.at, across, half), along(from.at, across, -half), along(to.at, across, -half), ink)
			c.Disc(to.pixel(), c.Px(2), ink)
		}
	}
}

// PickAt returns the drawn joint within reach of a pixel or, failing that, the joint that turns the bone there.
func (m *Marks) PickAt(pixel image.Point, reach int, frame *vk.Frame, s *stage.Show, area image.Rectangle) (pick Pick) {
	views, _ := halves(area, frame)
	view := views[0]
	if pixel.In(views[1]) {
		view = views[1]
	}
	if !pixel.In(view) {
		return Pick{}
	}
	l, point, limit := newLens(frame.Camera, view), mgl.Vec2{float32(pixel.X), float32(pixel.Y)}, float32(reach)
	best := 1.5 * limit // a bone counts as one reach farther off than it is
	for _, a := range s.Actors {
		for i := 0; showsSkeleton(s, a) && i < len(a.Instances); i++ {
			spots := m.projectJoints(&l, a, a.Instances[i])
			for j, joint := range a.Joints() {
				if !spots[j].inFront {
					continue
				}
				if d := distance(point, spots[j].at); d < min(best, limit) {
					best, pick = d, Pick{a, i, j}
				}
				if joint.Parent >= 0 && spots[joint.Parent].inFront {
					if d := limit + distanceToLine(point, spots[joint.Parent].at, spots[j].at); d < best {
						best, pick = d, Pick{a, i, joint.Parent}
					}
				}
			}
		}
	}
	return pick
}

func distanceToLine(p, from, to mgl.Vec2) float32 {
	forward, _, length := heading(from, to)
	if length == 0 {
		return distance(p, from)
	}
	return distance(p, along(from, forward, min(max((p[0]-from[0])*forward[0]+(p[1]-from[1])*forward[1], 0), length)))
}
