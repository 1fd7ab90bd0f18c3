package bufmgr_test

import "testing"

// In four frames a and b are kept, and the rest are on trial. With a ghost, c is kept when it returns, and outlasts x, y and z.
func TestLIRSRemembersNoMoreThanItsHistory(t *testing.T) {
	for history, want := range map[string]string{"1": "", "0": "c"} {
		s := newScene(t, "lirs", 4, map[string]string{"history": history})
		q := s.start(0)
		s.refer(q, "abcdecxyz")
		expect(s, "misses with a history of "+history, s.refer(q, "c"), want)
	}
}
