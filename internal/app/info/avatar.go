package info

import (
	"cmp"
	"encoding/json"
	"strings"

	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/internal/gltfedit/expression"
)

// Avatar is what a VRM file says of itself.
type Avatar struct {
	VRM         string   `json:"vrm"` // 0.x or 1.0
	Name        string   `json:"name"`
	Version     string   `json:"version"`
	Authors     []string `json:"authors"`
	Terms       []Term   `json:"terms"`
	Bones       int      `json:"bones"`
	Expressions []string `json:"expressions"`
	Springs     int      `json:"springs"`
	Constraints int      `json:"constraints"`
}

// Term is one of the conditions of an avatar's use, in its file's words.
type Term struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

func describeAvatar(doc *gltf.Document) *Avatar {
	v := doc.Extensions.VRM
	if v == nil {
		return nil
	}
	a := &Avatar{
		VRM: "1.0", Name: v.Meta.Name, Version: v.Meta.Version, Authors: append([]string{}, v.Meta.Authors...), Terms: []Term{},
		Bones: len(v.Humanoid.HumanBones), Springs: len(optional.OrZero(doc.Extensions.SpringBones).Springs),
		Expressions: each(expression.List(doc), func(_ int, e *expression.Expression) string { return e.Name }),
	}
	for i := range doc.Nodes {
		if doc.Nodes[i].Extensions.Constraint != nil {
			a.Constraints++
		}
	}
	terms, old := oldTerms(v.Meta.Extras)
	if old {
		a.VRM = "0.x"
	} else {
		terms = newTerms(&v.Meta)
	}
	for _, term := range append(terms, Term{"contact", v.Meta.ContactInformation}, Term{"references", strings.Join(v.Meta.References, ", ")}) {
		if term.Value != "" {
			a.Terms = append(a.Terms, term)
		}
	}
	return a
}

func newTerms(m *gltf.VRMMeta) []Term {
	allowed := func(yes bool) string { return either(yes, "allowed", "prohibited") }
	return []Term{
		{"copyright", m.CopyrightInformation}, {"licence", m.LicenseURL}, {"other_licence", m.OtherLicenseURL}, {"third_party_licences", m.ThirdPartyLicenses},
		{"who_may_act_as_it", cmp.Or(m.AvatarPermission, "onlyAuthor")}, {"commercial_use", cmp.Or(m.CommercialUsage, "personalNonProfit")},
		{"credit", cmp.Or(m.CreditNotation, "required")}, {"redistribution", allowed(m.AllowRedistribution)}, {"modification", cmp.Or(m.Modification, "prohibited")},
		{"violent_use", allowed(m.AllowExcessivelyViolentUsage)}, {"sexual_use", allowed(m.AllowExcessivelySexualUsage)},
		{"political_or_religious_use", allowed(m.AllowPoliticalOrReligiousUsage)}, {"antisocial_use", allowed(m.AllowAntisocialOrHateUsage)},
	}
}

// oldTerms returns the terms of a VRM 0.x avatar as its author set them, which reading keeps in extras.
func oldTerms(extras json.RawMessage) (terms []Term, ok bool) {
	var kept struct {
		VRM0 *struct {
			LicenseName, OtherLicenseURL, OtherPermissionURL                           string
			AllowedUserName, CommercialUssageName, ViolentUssageName, SexualUssageName string
		}
	}
	_ = json.Unmarshal(extras, &kept) // extras are free-form, and what does fit is filled in
	m := kept.VRM0
	if m == nil {
		return nil, false
	}
	return []Term{
		{"licence", m.LicenseName}, {"other_licence", m.OtherLicenseURL}, {"other_permissions", m.OtherPermissionURL}, {"who_may_act_as_it", m.AllowedUserName},
		{"commercial_use", m.CommercialUssageName}, {"violent_use", m.ViolentUssageName}, {"sexual_use", m.SexualUssageName},
	}, true
}

func (a *Avatar) print(p *page) {
	p.line("\nAvatar (VRM %s)", a.VRM)
	p.line("  name\t%s", clipped(strings.TrimSpace(a.Name+" "+a.Version), 84))
	p.line("  %s\t%s", either(len(a.Authors) == 1, "author", "authors"), clipped(strings.Join(a.Authors, ", "), 200))
	for _, term := range a.Terms {
		p.line("  %s\t%s", spaced(term.Name), clipped(term.Value, 400))
	}
	p.line("  rig\t%s, %s, %s", plural(a.Bones, "bone"), plural(a.Springs, "spring"), plural(a.Constraints, "constraint"))
	if len(a.Expressions) > 0 {
		p.line("  expressions\t%s", some(a.Expressions, mostRows))
	}
}
