package live_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

const pictured = `# The weight in a product's title, as shops type it.
@mode search
@capture Amount
@capture Unit

[Weight] = [Pack]? [Amount] [Unit] => {
  value: Amount * (Pack ?? 1), unit: Unit
}
[Pack]   = [Integer] x  => Integer
[Amount] = [Decimal]    @if(Decimal > 0)

[Unit] = kg | kilo | kilos   => "kg"
       | g | gram | grams    => "g"
       | lb | pound | pounds => "lb"

@example "6 x 330g" => {Amount: [330], Unit: ["g"]}
@example "Dumbbell 15.4 lb /7kg" => {Amount: [15.4, 7]}
@reject  "Gift card no. 5"
`

// titles makes up product titles, of which a few have a unit that the grammar lacks.
func titles(n int) string {
	goods := strings.Split("Red lentils,Green tea,Cocoa powder,Rye flour,Wild honey,Basmati rice,Dog biscuits,Brown sugar,Sea salt flakes,Dried figs,Espresso beans", ",")
	usual := []string{", net wt:%d.5 lb", " 6 x %d0g", " %dkg", " (%d00 grams)", " %d lbs", " %d,5 KG", " %d50g pouch", ", %d pounds", " %d kilos bulk", " %d25 g"}
	rare := []string{" %d00 gms", " %d oz jar", " %d00 gms", " %d kgs sack", " %d00 gms", " %d oz"}
	random := rand.New(rand.NewPCG(3, 1))
	var csv strings.Builder
	csv.WriteString("text\n")
	for i := range n {
		form := usual[i%len(usual)]
		if i%17 == 7 {
			form = rare[i/17%len(rare)]
		}
		fmt.Fprintf(&csv, `"%s`+form+"\"\n", goods[i%len(goods)], 2+random.IntN(7))
	}
	return csv.String()
}

// TestPicture takes the manual's picture of the editor:
//
//	ESPALIER_SCREENSHOTS=$PWD/docs go test ./web/internal/live -run TestPicture
func TestPicture(t *testing.T) {
	if os.Getenv("ESPALIER_SCREENSHOTS") == "" {
		t.Skip("ESPALIER_SCREENSHOTS names no folder")
	}
	s := newSite(t, web.Config{})
	s.put(caller{}, "weights", pictured, "2 kg", "6 x 330g", "15.4 lb /7kg")
	s.do(caller{}, "POST /api/v1/grammars/weights/versions", object{})
	s.put(caller{}, "weights", strings.Replace(pictured, "pound | pounds =>", "lbs | pounds   =>", 1))
	s.setCorpus(caller{}, "weights", titles(24_000))

	e := editor{browsertest.Start(t).Open(t, s.url("/g/weights"))}
	e.Do(chromedp.EmulateViewport(1280, 760, chromedp.EmulateScale(1.5)))
	e.waitSaved()
	e.Click("#tab-corpus")
	e.Click("#row-1.match [role=rowheader]")
	e.WaitText(".best", "gms")
	e.WaitText(".chip.gained", "+")
	e.WaitText("#views svg", "Pack")
	e.after("| lbs")
	e.Hover(".foot", "")
	e.Screenshot("editor")
}

// TestPictureOfLearning is run as TestPicture is.
func TestPictureOfLearning(t *testing.T) {
	if os.Getenv("ESPALIER_SCREENSHOTS") == "" {
		t.Skip("ESPALIER_SCREENSHOTS names no folder")
	}
	s := newSite(t, web.Config{})
	s.put(caller{}, "recipes", "")
	s.setRecipes("recipes", 5000, 10)

	e := editor{browsertest.Start(t).Open(t, s.url("/g/recipes?row=1"))}
	e.Do(chromedp.EmulateViewport(1280, 700, chromedp.EmulateScale(1.5)))
	e.waitSaved()
	e.Click("#tab-values")
	e.command("Learn a grammar from the marked")
	e.WaitText(".learning-status", "Expected F1")
	e.ClickText(".learn .btn", "Skip")
	e.WaitText(".learn", "filled in")
	e.WaitText("#foot-rows", "rows in")
	e.WaitText("#values", "Food")
	e.WaitGone("#tab-problems .tally:not(:empty)")
	e.Hover(".foot", "")
	e.Screenshot("learning")
}
