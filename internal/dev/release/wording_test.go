package release

import (
	"fmt"
	"testing"

	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

func TestTheGlossaryHasEveryCode(t *testing.T) {
	codes := workload.ThesisNames()
	for _, pattern := range trace.Patterns() {
		codes = append(codes, string(pattern))
	}
	for _, policy := range trace.Policies() {
		codes = append(codes, string(policy))
	}
	for _, mix := range workload.Mixes() {
		codes = append(codes, mix.Name)
	}
	for _, code := range codes {
		expectInPage(t, "docs/glossary.md", fmt.Sprintf("`%s`", code))
	}
}
