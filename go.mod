module github.com/pwsrx/pwsrx

go 1.26
