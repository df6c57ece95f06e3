package main

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReportAndChart(t *testing.T) {
	folder, chain := t.TempDir(), "des (0,1023,1024)\n"
	for s := range 1023 {
		chain += fmt.Sprintf("(%d,a,%d)\n", s, s+1)
	}
	for name, text := range map[string]string{"a&b.aut": chain, "expected.tsv": "name\txz_bytes\na&b\t100000\n"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var report strings.Builder
	svg := filepath.Join(folder, "chart.svg")
	if err := run(t.Context(), &report, folder, svg, []string{"cycle 8"}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"| a&b | 1024 | 1023 |", "`xz -9` | 0.00 | 1 of 1 |", "| cycle 8 | 8 | 8 | 21 |"} {
		if !strings.Contains(report.String(), want) {
			t.Errorf("no %q in\n%s", want, &report)
		}
	}
	var parsed struct {
		Texts []string `xml:"text"`
	}
	picture, _ := os.ReadFile(svg)
	if err := xml.Unmarshal(picture, &parsed); err != nil || parsed.Texts[len(parsed.Texts)-1] != "a&b" {
		t.Errorf("the chart has the texts %q (%v)", parsed.Texts, err)
	}
}
