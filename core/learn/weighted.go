package learn

// Untidy rows get a grammar with confidences. These are the stages that make it from a draft.

const (
	linePrice  = 0.07       // the points of F1 that a line must be worth
	classShare = 0.85       // of a field's marks, that a standard rule must match to give it its value
	shiftWork  = 20_000_000 // steps
)

// hasRoom reports whether the fields are so few that there is time to try more for each.
func (l *learner) hasRoom() bool { return len(l.fields) <= 6 }

// weightedGrammar fits a draft to the marked rows and the teacher's, and makes it short.
func (l *learner) weightedGrammar(from, to float64) *page {
	for f := range l.fields {
		l.setClass(f, usesOf(f, l.rows()), classShare)
	}
	d, epochs := l.newDraft(), 3
	if l.hasRoom() {
		epochs = 5
	}
	var p *pruner
	stages := []func(){
		func() {
			d.propose()
			d.proposeParts()
			d.proposeOrders()
			d.link(d.options)
		},
		func() {
			d.setCosts()
			d.compact()
			d.fit(epochs-1, 1)
			d.weighMistakes()
		},
		func() { d.newPruner(false).prune() },
		func() { d.fit(epochs, 0.5) },
		func() {
			d.round()
			p = d.newPruner(true)
			p.shift(shiftWork)
		},
		func() {
			p.prune()
			p.shift(shiftWork / 2)
			p.steep = true
			p.prune()
		},
		func() {
			d.hiding = false
			d.newPruner(true).prune()
			d.repair()
		},
	}
	for i, stage := range stages {
		if stage(); !l.reached(from + (to-from)*float64(i+1)/float64(len(stages)+1)) {
			return nil
		}
	}
	written := d.write()
	written.spellOut()
	return written
}
