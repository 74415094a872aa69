module github.com/hookvet/hookvet

go 1.26.0
