//go:build integration

package slurm_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// TestIntegrationSlurm runs testdata/cluster.sh beside a real cluster of two nodes.
func TestIntegrationSlurm(t *testing.T) {
	shared, dir := os.Getenv("DBSIM_SHARED"), t.TempDir()
	if shared == "" {
		t.Fatal("set DBSIM_SHARED to the folder that has with-slurm")
	}
	if output, err := exec.Command("go", "build", "-o", dir, "../../../../cmd/dbsim").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	output, err := exec.Command(filepath.Join(shared, "with-slurm"), "timeout", "300", "bash", "testdata/cluster.sh", dir).CombinedOutput()
	if t.Logf("%s", output); err != nil {
		t.Fatal(err)
	}
}
