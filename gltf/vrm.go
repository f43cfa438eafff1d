package gltf

import (
	"encoding/json"

	"vkview/mgl"
)

// VRM makes a model an avatar, as VRMC_vrm 1.0 does. Reading turns a VRM 0.x file into this form.
type VRM struct {
	SpecVersion string          `json:"specVersion"`
	Meta        VRMMeta         `json:"meta"`
	Humanoid    VRMHumanoid     `json:"humanoid"`
	Expressions VRMExpressions  `json:"expressions,omitzero"`
	FirstPerson json.RawMessage `json:"firstPerson,omitempty"`
	LookAt      json.RawMessage `json:"lookAt,omitempty"`

	fault error
}

// VRMMeta says who made an avatar, and on what terms it may be used. An empty term has VRM's default, which is its strictest.
type VRMMeta struct {
	Name                 string   `json:"name"`
	Version              string   `json:"version,omitempty"`
	Authors              []string `json:"authors"`
	CopyrightInformation string   `json:"copyrightInformation,omitempty"`
	ContactInformation   string   `json:"contactInformation,omitempty"`
	References           []string `json:"references,omitempty"`
	ThirdPartyLicenses   string   `json:"thirdPartyLicenses,omitempty"`
	ThumbnailImage       *int     `json:"thumbnailImage,omitempty"`

	LicenseURL                     string `json:"licenseUrl"`
	OtherLicenseURL                string `json:"otherLicenseUrl,omitempty"`
	AvatarPermission               string `json:"avatarPermission,omitempty"`
	CommercialUsage                string `json:"commercialUsage,omitempty"`
	CreditNotation                 string `json:"creditNotation,omitempty"`
	Modification                   string `json:"modification,omitempty"`
	AllowRedistribution            bool   `json:"allowRedistribution,omitempty"`
	AllowExcessivelyViolentUsage   bool   `json:"allowExcessivelyViolentUsage,omitempty"`
	AllowExcessivelySexualUsage    bool   `json:"allowExcessivelySexualUsage,omitempty"`
	AllowPoliticalOrReligiousUsage bool   `json:"allowPoliticalOrReligiousUsage,omitempty"`
	AllowAntisocialOrHateUsage     bool   `json:"allowAntisocialOrHateUsage,omitempty"`

	Extras json.RawMessage `json:"extras,omitempty"`
}

// VRMHumanoid gives the node of each bone, by names such as leftUpperArm.
type VRMHumanoid struct {
	HumanBones map[string]VRMNode `json:"humanBones"`
}

// VRMNode refers to a node.
type VRMNode struct {
	Node int `json:"node"`
}

// VRMExpressions holds an avatar's expressions by name.
type VRMExpressions struct {
	Preset map[string]VRMExpression `json:"preset,omitempty"`
	Custom map[string]VRMExpression `json:"custom,omitempty"`
}

// VRMExpression is what one weight does to an avatar. An override is none, block or blend.
type VRMExpression struct {
	MorphTargetBinds      []VRMMorphBind   `json:"morphTargetBinds,omitempty"`
	MaterialColorBinds    []VRMColorBind   `json:"materialColorBinds,omitempty"`
	TextureTransformBinds []VRMTextureBind `json:"textureTransformBinds,omitempty"`
	IsBinary              bool             `json:"isBinary,omitempty"`
	OverrideBlink         string           `json:"overrideBlink,omitempty"`
	OverrideLookAt        string           `json:"overrideLookAt,omitempty"`
	OverrideMouth         string           `json:"overrideMouth,omitempty"`
}

// VRMMorphBind is the weight that a full expression gives a morph target.
type VRMMorphBind struct {
	Node   int     `json:"node"`
	Index  int     `json:"index"`
	Weight float32 `json:"weight"`
}

// VRMColorBind is the value that a full expression gives one of a material's colours.
type VRMColorBind struct {
	Material    int      `json:"material"`
	Type        string   `json:"type"`
	TargetValue mgl.Vec4 `json:"targetValue"`
}

// VRMTextureBind is where a full expression moves a material's textures.
type VRMTextureBind struct {
	Material int       `json:"material"`
	Scale    *mgl.Vec2 `json:"scale,omitempty"`
	Offset   mgl.Vec2  `json:"offset,omitzero"`
}

// VRMAnimation says what the nodes of a .vrma file stand for. An expression's weight is its node's translation along X.
type VRMAnimation struct {
	SpecVersion string      `json:"specVersion"`
	Humanoid    VRMHumanoid `json:"humanoid,omitzero"`
	Expressions struct {
		Preset map[string]VRMNode `json:"preset,omitempty"`
		Custom map[string]VRMNode `json:"custom,omitempty"`
	} `json:"expressions,omitzero"`
	LookAt *struct {
		Node               *int      `json:"node,omitempty"`
		OffsetFromHeadBone *mgl.Vec3 `json:"offsetFromHeadBone,omitempty"`
	} `json:"lookAt,omitempty"`

	fault error
}

// SpringBones holds the chains of joints that swing, as VRMC_springBone does.
type SpringBones struct {
	SpecVersion    string                `json:"specVersion"`
	Colliders      []SpringCollider      `json:"colliders,omitempty"`
	ColliderGroups []SpringColliderGroup `json:"colliderGroups,omitempty"`
	Springs        []Spring              `json:"springs,omitempty"`

	fault error
}

// SpringCollider is a shape, on a node, that springs keep out of.
type SpringCollider struct {
	Node  int `json:"node"`
	Shape struct {
		Sphere  *SpringShape `json:"sphere,omitempty"`
		Capsule *SpringShape `json:"capsule,omitempty"`
	} `json:"shape"`
	Extensions json.RawMessage `json:"extensions,omitempty"`
}

// SpringShape is a sphere or, with a tail, a capsule.
type SpringShape struct {
	Offset mgl.Vec3  `json:"offset"`
	Radius float32   `json:"radius"`
	Tail   *mgl.Vec3 `json:"tail,omitempty"`
}

// SpringColliderGroup is a set of colliders.
type SpringColliderGroup struct {
	Name      string `json:"name,omitempty"`
	Colliders []int  `json:"colliders"`
}

// Spring is one chain. Each joint swings to follow the next, so the last is only a tip.
type Spring struct {
	Name           string        `json:"name,omitempty"`
	Joints         []SpringJoint `json:"joints"`
	ColliderGroups []int         `json:"colliderGroups,omitempty"`
	Center         *int          `json:"center,omitempty"` // the node whose own motion causes no swing
}

// SpringJoint holds the forces on one joint.
type SpringJoint struct {
	Node         int       `json:"node"`
	HitRadius    float32   `json:"hitRadius,omitempty"`
	Stiffness    *float32  `json:"stiffness,omitempty"`
	GravityPower float32   `json:"gravityPower,omitempty"`
	GravityDir   *mgl.Vec3 `json:"gravityDir,omitempty"`
	DragForce    *float32  `json:"dragForce,omitempty"`
}

// NodeConstraint turns a node after another, as VRMC_node_constraint does. It has one of the three kinds.
type NodeConstraint struct {
	SpecVersion string `json:"specVersion"`
	Constraint  struct {
		Roll     *ConstraintSource `json:"roll,omitempty"`
		Aim      *ConstraintSource `json:"aim,omitempty"`
		Rotation *ConstraintSource `json:"rotation,omitempty"`
	} `json:"constraint"`

	fault error
}

// ConstraintSource is the node that a constraint follows, and how.
type ConstraintSource struct {
	Source   int      `json:"source"`
	RollAxis string   `json:"rollAxis,omitempty"` // X, Y or Z
	AimAxis  string   `json:"aimAxis,omitempty"`  // PositiveX to NegativeZ
	Weight   *float32 `json:"weight,omitempty"`
}
