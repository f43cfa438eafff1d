package gltf

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"vkview/mgl"
)

// vrm0 is the extension of VRM 0.x. The odd spellings are the format's own.
type vrm0 struct {
	Meta     json.RawMessage
	Humanoid struct {
		HumanBones []struct {
			Bone string
			Node *int
		}
	}
	FirstPerson        vrm0FirstPerson
	BlendShapeMaster   struct{ BlendShapeGroups []vrm0Expression }
	SecondaryAnimation vrm0Springs
	MaterialProperties []vrm0Material
}

// unityVector is in Unity's left-handed axes, which the format never converts.
type unityVector struct{ X, Y, Z float32 }

func (v unityVector) inFile() mgl.Vec3 { return mgl.Vec3{v.X, v.Y, -v.Z} }

// turned is for a direction in the world, once the avatar faces +Z.
func (v unityVector) turned() mgl.Vec3 { return mgl.Vec3{-v.X, v.Y, v.Z} }

// upgradeVRM rewrites a VRM 0.x avatar as 1.0, so that all else knows only one kind.
func (r *reader) upgradeVRM(source []byte) error {
	if _, _, err := r.roots(); err != nil {
		return err
	}
	var old vrm0
	r.warnOfMalformed(extVRM0, decodeLeniently(source, &old))
	v := &VRM{SpecVersion: "1.0", Meta: r.upgradeMeta(old.Meta), Humanoid: VRMHumanoid{map[string]VRMNode{}}}
	thumbs := strings.NewReplacer("ThumbProximal", "ThumbMetacarpal", "ThumbIntermediate", "ThumbProximal")
	for _, bone := range old.Humanoid.HumanBones {
		if bone.Node != nil && *bone.Node != -1 {
			v.Humanoid.HumanBones[thumbs.Replace(bone.Bone)] = VRMNode{*bone.Node}
		}
	}
	users := map[int][]int{} // the nodes of each mesh
	for i, node := range r.Nodes {
		if node.Mesh != nil {
			users[*node.Mesh] = append(users[*node.Mesh], i)
		}
	}
	v.Expressions = r.upgradeExpressions(old.BlendShapeMaster.BlendShapeGroups, users)
	v.FirstPerson, v.LookAt = old.FirstPerson.upgrade(users)
	r.Extensions.VRM, r.Extensions.SpringBones = v, r.upgradeSprings(old.SecondaryAnimation)
	for i, material := range old.MaterialProperties[:min(len(old.MaterialProperties), len(r.Materials))] {
		material.upgrade(&r.Materials[i], r.Textures)
	}
	r.turnRound()
	return nil
}

// turnRound gives each tree a parent that turns it to face +Z. The nodes themselves, and so any clips, stay as they are.
func (r *reader) turnRound() {
	roots, _, _ := r.roots() // checked already
	parents := map[int]int{}
	for i, root := range roots {
		if root == i && !r.followsOnlyJoints(&r.Nodes[i]) {
			parents[i] = len(r.Nodes)
			r.Nodes = append(r.Nodes, Node{Name: "VRM 0.x facing", Rotation: &mgl.Vec4{0, 1, 0, 0}, Children: []int{i}})
		}
	}
	for _, scene := range r.Scenes {
		for i, node := range scene.Nodes {
			if parent, ok := parents[node]; ok {
				scene.Nodes[i] = parent
			}
		}
	}
}

func (d *Document) followsOnlyJoints(n *Node) bool {
	return n.Skin != nil && n.Mesh != nil && inRange(*n.Mesh, d.Meshes) && len(n.Children) == 0 &&
		!slices.ContainsFunc(d.Meshes[*n.Mesh].Primitives, func(p Primitive) bool { return !p.Attributes.has("JOINTS_0") })
}

// upgradeMeta grants no more than the old terms did, and keeps those word for word in extras.
func (r *reader) upgradeMeta(source json.RawMessage) VRMMeta {
	var old struct {
		Title, Version, Author, ContactInformation, Reference                      string
		AllowedUserName, ViolentUssageName, SexualUssageName, CommercialUssageName string
		OtherPermissionURL, LicenseName, OtherLicenseURL                           string
		Texture                                                                    *int
	}
	meta := VRMMeta{LicenseURL: "https://vrm.dev/licenses/1.0/"}
	if source != nil {
		r.warnOfMalformed(extVRM0, decodeLeniently(source, &old))
		meta.Extras = slices.Concat([]byte(`{"vrm0":`), source, []byte("}"))
	}
	meta.Name, meta.Version, meta.Authors = cmp.Or(old.Title, "untitled"), old.Version, []string{cmp.Or(old.Author, "unknown")}
	meta.ContactInformation, meta.OtherLicenseURL = old.ContactInformation, cmp.Or(old.OtherLicenseURL, old.OtherPermissionURL)
	if old.Reference != "" {
		meta.References = []string{old.Reference}
	}
	if old.Texture != nil && inRange(*old.Texture, r.Textures) {
		meta.ThumbnailImage = r.Textures[*old.Texture].Source
	}
	meta.AvatarPermission = map[string]string{"ExplicitlyLicensedPerson": "onlySeparatelyLicensedPerson", "Everyone": "everyone"}[old.AllowedUserName]
	meta.AllowExcessivelyViolentUsage, meta.AllowExcessivelySexualUsage = old.ViolentUssageName == "Allow", old.SexualUssageName == "Allow"
	if old.CommercialUssageName == "Allow" {
		meta.CommercialUsage = "personalProfit"
	}
	meta.AllowRedistribution = strings.HasPrefix(old.LicenseName, "CC")
	if meta.AllowRedistribution && !strings.HasSuffix(old.LicenseName, "_ND") {
		meta.Modification = "allowModificationRedistribution"
	}
	if old.LicenseName == "CC0" {
		meta.CreditNotation = "unnecessary"
	}
	return meta
}

type vrm0Expression struct {
	Name, PresetName string
	IsBinary         bool
	Binds            []struct {
		Mesh, Index int
		Weight      float32 // out of 100
	}
	MaterialValues []struct {
		MaterialName, PropertyName string
		TargetValue                mgl.Vec4
	}
}

var vrm0Presets = map[string]string{
	"neutral": "neutral", "a": "aa", "i": "ih", "u": "ou", "e": "ee", "o": "oh",
	"joy": "happy", "angry": "angry", "sorrow": "sad", "fun": "relaxed", "blink": "blink", "blink_l": "blinkLeft", "blink_r": "blinkRight",
	"lookup": "lookUp", "lookdown": "lookDown", "lookleft": "lookLeft", "lookright": "lookRight",
}

var vrm0Colors = map[string]string{
	"_Color": "color", "_EmissionColor": "emissionColor", "_ShadeColor": "shadeColor", "_RimColor": "rimColor", "_OutlineColor": "outlineColor",
}

func (r *reader) upgradeExpressions(groups []vrm0Expression, users map[int][]int) VRMExpressions {
	all := VRMExpressions{map[string]VRMExpression{}, map[string]VRMExpression{}}
	materials := map[string]int{}
	for i := range slices.Backward(r.Materials) {
		materials[r.Materials[i].Name] = i
	}
	binds := 0
	for _, old := range groups {
		e := VRMExpression{IsBinary: old.IsBinary}
		for _, bind := range old.Binds {
			if binds += len(users[bind.Mesh]); binds > r.Limits.Parts() {
				r.warn("some VRM expressions are left out: they have more than %d binds", r.Limits.Parts())
				return all
			}
			for _, node := range users[bind.Mesh] {
				e.MorphTargetBinds = append(e.MorphTargetBinds, VRMMorphBind{node, bind.Index, bind.Weight / 100})
			}
		}
		for _, value := range old.MaterialValues {
			material, found := materials[value.MaterialName]
			switch kind := vrm0Colors[value.PropertyName]; {
			case found && kind != "":
				e.MaterialColorBinds = append(e.MaterialColorBinds, VRMColorBind{material, kind, unityColor(value.PropertyName, value.TargetValue)})
			case found && value.PropertyName == "_MainTex_ST":
				st := value.TargetValue // Unity's V runs upwards
				e.TextureTransformBinds = append(e.TextureTransformBinds, VRMTextureBind{material, &mgl.Vec2{st[0], st[1]}, mgl.Vec2{st[2], 1 - st[3] - st[1]}})
			}
		}
		if preset, ok := vrm0Presets[strings.ToLower(old.PresetName)]; ok {
			all.Preset[preset] = e
		} else if old.Name != "" {
			all.Custom[old.Name] = e
		}
	}
	return all
}

type vrm0FirstPerson struct {
	FirstPersonBoneOffset unityVector
	MeshAnnotations       []struct {
		Mesh            int
		FirstPersonFlag string
	}
	LookAtTypeName                                                                     string
	LookAtHorizontalInner, LookAtHorizontalOuter, LookAtVerticalDown, LookAtVerticalUp struct{ XRange, YRange float32 }
}

// upgrade returns settings that vkview does not use, but that a converted avatar should keep.
func (old *vrm0FirstPerson) upgrade(users map[int][]int) (firstPerson, lookAt json.RawMessage) {
	type annotation struct {
		Node int    `json:"node"`
		Type string `json:"type"`
	}
	var annotations []annotation
	kinds := map[string]string{"Both": "both", "ThirdPersonOnly": "thirdPersonOnly", "FirstPersonOnly": "firstPersonOnly"}
	seen := map[int]bool{}
	for _, a := range old.MeshAnnotations {
		if !seen[a.Mesh] {
			for _, node := range users[a.Mesh] {
				annotations = append(annotations, annotation{node, cmp.Or(kinds[a.FirstPersonFlag], "auto")})
			}
		}
		seen[a.Mesh] = true
	}
	if len(annotations) > 0 {
		firstPerson, _ = json.Marshal(map[string][]annotation{"meshAnnotations": annotations}) // plain data cannot fail
	}
	kind, ok := map[string]string{"Bone": "bone", "BlendShape": "expression"}[old.LookAtTypeName]
	if !ok {
		return firstPerson, nil
	}
	type rangeMap struct {
		XRange float32 `json:"inputMaxValue"`
		YRange float32 `json:"outputScale"`
	}
	lookAt, _ = json.Marshal(struct {
		Type   string   `json:"type"`
		Offset mgl.Vec3 `json:"offsetFromHeadBone"`
		Inner  rangeMap `json:"rangeMapHorizontalInner"`
		Outer  rangeMap `json:"rangeMapHorizontalOuter"`
		Down   rangeMap `json:"rangeMapVerticalDown"`
		Up     rangeMap `json:"rangeMapVerticalUp"`
	}{
		kind, old.FirstPersonBoneOffset.inFile(),
		rangeMap(old.LookAtHorizontalInner), rangeMap(old.LookAtHorizontalOuter), rangeMap(old.LookAtVerticalDown), rangeMap(old.LookAtVerticalUp),
	})
	return firstPerson, lookAt
}
