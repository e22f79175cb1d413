// Prints the best of five times, in seconds, that go/parser takes for the files named on standard input.
package main

import (
	"bufio"
	"fmt"
	"go/parser"
	"go/token"
	"math"
	"os"
	"runtime"
	"time"
)

func main() {
	// The collector then shares the one core, as rd's freeing would.
	runtime.GOMAXPROCS(1)
	var texts [][]byte
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		text, err := os.ReadFile(lines.Text())
		if err != nil {
			panic(err)
		}
		texts = append(texts, text)
	}
	best := math.Inf(1)
	for round := 0; round < 5; round++ {
		start := time.Now()
		for _, text := range texts {
			mode := parser.ParseComments | parser.SkipObjectResolution
			if _, err := parser.ParseFile(token.NewFileSet(), "", text, mode); err != nil {
				panic(err)
			}
		}
		best = math.Min(best, time.Since(start).Seconds())
	}
	fmt.Println(best)
}
