package parse

import "strings"

func (p *parser) readVariable(name string) *Variable {
	key := strings.ToLower(name)
	v := &Variable{Scope: UserScope, Name: name, Assigned: p.assigned[key]}
	if p.reads == nil {
		p.reads = map[string][]*Variable{}
	}
	p.reads[key] = append(p.reads[key], v)
	return v
}

func (p *parser) assignVariable(name string) {
	key := strings.ToLower(name)
	if p.assigned == nil {
		p.assigned = map[string]bool{}
	}
	p.assigned[key] = true
	for _, v := range p.reads[key] {
		v.Assigned = true
	}
	delete(p.reads, key)
}
