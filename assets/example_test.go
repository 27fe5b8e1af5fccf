package assets_test

import (
	"bytes"
	"fmt"
	"io/fs"

	"github.com/pwsrx/pwsrx/assets"
)

func ExamplePage() {
	index, err := fs.ReadFile(assets.Page(), "index.html")
	fmt.Println(bytes.Contains(index, []byte("pwsrx")), err)
	// Output: true <nil>
}
